"""Read a list of transmissions: a row for each, with its start and its end or duration."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._support.checks import Floats
from ..._support.units import SECONDS, UNITS
from ..._support.wording import option
from ..errors import RecordingError, shown
from ..names import units_of_time, words
from ..options import Options
from ..recording import Recording
from ..source import Block
from ..text.cells import CLOCK, DATE, Dialect
from ..text.rows import Integers
from ..text.stamps import BadTimeError
from .body import leave_out, table_rows
from .bursts import from_spells
from .keys import Groups, Key, find_groups
from .layout import Layout
from .spans import Spans
from .times import Time, find_unit

_ELAPSED = re.compile(r"(?:(\d{1,4}) days?,? )?(?:(\d{1,6}):)?(\d\d?):(\d\d(?:[.,]\d+)?)")
_AMOUNT = re.compile(r"(.*\d) ?([^\W\d]+)")


def read_transmissions(
    blocks: Iterable[Block], layout: Layout, spans: Spans, options: Options, warnings: list[str]
) -> Recording:
    """Read the list whose columns are ``spans``."""
    if options.period is not None:
        raise RecordingError(
            f"The file lists transmissions, whose times are exact. Leave out {option('period')}."
        )
    length = spans.end[-1] if spans.duration is None else spans.duration
    needed = [*spans.start.used, *spans.end, length, *([] if spans.state is None else [spans.state])]
    keys = {i: Key(layout.dialect) for i in spans.keys}
    parts = []
    for rows in table_rows(blocks, layout, list(range(len(layout.header))), options, warnings):
        parts.append((rows.text[:, needed], rows.lines))
        for i, key in keys.items():
            key.add(rows.text[:, i])
    cells, lines = map(np.concatenate, zip(*parts, strict=True))
    groups = find_groups(layout, keys, warnings)
    groups = groups or Groups(np.zeros(lines.size, np.int64), ("transmissions",), None)

    def values(column: int) -> list[float | None]:
        return [layout.dialect.value(cell) for cell in cells[:, needed.index(column)]]

    kept = np.array([value is None or not np.isnan(value) for value in values(length)])
    leave_out(~kept, lines, f"with nothing in {layout.label(length)}", warnings)
    leave_out(kept & (groups.channel < 0), lines, "that name no channel", warnings)
    kept &= groups.channel >= 0
    if spans.state is not None:
        states = np.array(values(spans.state), float)
        leave_out(kept & ~np.isin(states, (0, 1)), lines, "that are neither busy nor idle", warnings)
        kept &= states == 1
    if not kept.any():
        raise RecordingError(f"No row is a transmission with a value in {layout.label(length)}.")
    lines, column = lines[kept], dict(zip(needed, cells[kept].T, strict=True))

    starts, durations, unit = _times(layout, spans, column, lines, options, warnings)
    if (backwards := durations < 0).any():
        raise RecordingError(
            f"Line {lines[backwards][0]}: the transmission ends {-durations[backwards][0]:g} {unit} before "
            "it starts. Correct or delete the line."
        )
    if not (lasting := durations > 0).any():
        raise RecordingError(f"Every transmission has a length of 0, going by {layout.label(length)}.")
    leave_out(~lasting, lines, "that last no time, as short ones do under a coarse clock,", warnings)
    spells = np.column_stack([starts, starts + durations])[lasting]
    return from_spells(spells, groups._replace(channel=groups.channel[kept][lasting]), unit, warnings)


def _times(
    layout: Layout,
    spans: Spans,
    column: dict[int, NDArray[Any]],
    lines: Integers,
    options: Options,
    warnings: list[str],
) -> tuple[Floats, Floats, str]:
    """Each row's start and duration, and the unit of both."""
    start, first = spans.start, spans.start.columns[-1]
    cells = np.column_stack([column[i] for i in start.columns])
    starts = _instants(cells, lines, start, layout.dialect, options, warnings)
    if CLOCK.fullmatch(cells[0, 0]) and np.ptp(starts) > 64_800 and np.any(np.diff(starts) < 0):
        raise RecordingError(
            "The starts have no date and are out of order, so it is not clear which come after midnight. "
            "Add the dates, or put the rows in order of time."
        )
    unit = "s" if start.kind == "stamps" else find_unit(layout, first, options, warnings)
    if spans.duration is not None:
        if start.fraction is not None:
            parts = np.array([layout.dialect.value(cell) for cell in column[start.fraction]], float)
            starts = starts + start.fractions(parts, lines)
        durations = _durations(layout, spans.duration, column, lines, unit, options, warnings)
        return starts, durations, unit

    ends = np.column_stack([column[i] for i in spans.end])
    if start.kind != "stamps" and units_of_time(layout.header[spans.end[0]]) - {unit}:
        raise RecordingError(
            f"The starts are in {unit}, but {layout.label(spans.end[0])} names another unit. "
            "Write both in one unit."
        )
    if CLOCK.fullmatch(ends[0, 0]):  # an end with no date is set against the start's time of day
        cells = np.array([[_time_of_day(cell)] for cell in cells[:, -1]], object)
    pairs = np.array([[" ".join(row)] for pair in zip(cells, ends, strict=True) for row in pair], object)
    both = _instants(pairs, np.repeat(lines, 2), start, layout.dialect, options, [])
    return starts, both[1::2] - both[::2], unit


def _time_of_day(stamp: str) -> str:
    return stamp[date.end() :].lstrip("T_, ") if (date := DATE.match(stamp)) else stamp


def _instants(
    cells: NDArray[Any], lines: Integers, time: Time, dialect: Dialect, options: Options, warnings: list[str]
) -> Floats:
    collected = time.collector(dialect, options)
    try:
        collected.add(cells, lines)
    except BadTimeError as error:  # a list cannot take a period
        raise RecordingError(error.cause) from None
    return collected.times(warnings)


def _durations(
    layout: Layout,
    i: int,
    column: dict[int, NDArray[Any]],
    lines: Integers,
    unit: str,
    options: Options,
    warnings: list[str],
) -> Floats:
    """Durations in ``unit``, from cells such as ``2.7``, ``2.7 s`` or ``00:00:02.7``."""
    name = layout.header[i]
    stated = {"us"} if words(name) == ["wlan", "radio", "duration"] else units_of_time(name)  # Wireshark's
    unclear = len(stated) > 1 or re.search(r"\d|[^\x00-\x7fµμ]s\b" if stated else r"[(\[]", name)
    own = options.time_unit if unclear or not stated else stated.pop()
    durations, assumed = np.empty(lines.size), False
    for row, cell in enumerate(column[i]):
        amount, its_unit = layout.dialect.digits(cell), own
        if amount is None and (match := _AMOUNT.fullmatch(cell)) and match[2].lower() in UNITS:
            amount, its_unit = layout.dialect.digits(match[1]), UNITS[match[2].lower()]
        elif amount is None and (match := _ELAPSED.fullmatch(cell)):
            days, hours, minutes, seconds = (float(part.replace(",", ".")) for part in match.groups("0"))
            amount, its_unit = str(((days * 24 + hours) * 60 + minutes) * 60 + seconds), "s"
        if amount is None or not abs(float(amount)) < 1e200:
            raise RecordingError(f"Line {lines[row]}: {shown(cell)} is not a duration. Correct or delete it.")
        assumed |= its_unit is None
        durations[row] = float(amount) * (SECONDS[its_unit or unit] / SECONDS[unit])
    if assumed and unclear:
        raise RecordingError(f"The unit of time in {shown(name)} is not clear. Give {option('time_unit')}.")
    if assumed:
        warnings.append(
            f"The durations in {layout.label(i)} have no unit and were taken to be in {unit}. If they are "
            "not, write the unit in the header, as in 'duration_ms'."
        )
    return durations
