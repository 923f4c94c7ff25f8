"""Tell what a table's rows are (samples, changes of state or packets), and read a log of changes."""

import numpy as np
import pandas as pd
from scipy.special import bdtr

from ..._support.checks import Floats
from ..._support.wording import option
from ..merging import joined
from ..options import Options
from ..recording import Recording
from ..text.rows import Integers
from .bursts import from_lists


def uneven(gaps: Floats, ratio: float = 1.5) -> bool:
    """Whether the gaps between rows come at no steady pace. A few pauses do not make them so."""
    gaps = gaps[gaps > 0]
    return gaps.size > 3 and bool(np.percentile(gaps, 75) > ratio * np.percentile(gaps, 25))


def are_changes(
    states: Floats, times: Floats, channel: Integers, options: Options, warnings: list[str]
) -> bool | None:
    """Whether rows of 0 and 1 (columns, rows) were written on each change. None if a warning has asked.

    Samples repeat a state at least half the time, so the evidence is that far fewer rows do. Read as samples,
    a log of changes would make any channel look half busy.
    """
    waits = -pd.Series(times).groupby(channel).diff(-1)  # from each row to its channel's next
    gaps = np.asarray(waits.dropna(), np.float64)
    if gaps.size < 4 or np.ptp(gaps) <= 0.05 * np.median(gaps):
        return False
    steps = pd.DataFrame(states.T).groupby(channel).ffill().groupby(channel).diff()
    changed = steps[:-1].dropna(how="all").abs().to_numpy() > 0  # the last row may only mark the end
    if not (rows := len(changed)):
        return False
    repeats = int(rows - changed.any(axis=1).sum())
    chance = bdtr(repeats, rows, np.prod(1 - np.minimum(changed.mean(axis=0), 0.5)))
    irregular = uneven(gaps) or np.count_nonzero(gaps > 3 * np.median(gaps)) >= 10
    if chance < 0.002 and repeats <= rows / 10 and irregular and options.columns is None:
        warnings.append(
            "A state changes at nearly every row, at uneven times, so the file was read as one that lists "
            f"changes. If the rows are samples, give {option('rows', 'samples')}."
        )
        return True
    if chance < (0.002 if repeats else 0.2):
        sign = "A state changes at most rows"
    elif _waits_follow_states(steps, waits, channel):
        sign = "A state sets the time between rows"
    else:
        return False
    warnings.append(
        f"{sign}, which were read as samples. If the file lists changes, no estimate holds: give "
        f"{option('rows', 'changes')}, or else {option('rows', 'samples')}."
    )
    return None


def _waits_follow_states(steps: pd.DataFrame, waits: pd.Series, channel: Integers) -> bool:
    """Whether the wait for the next row keeps moving one way with the state, by a sign test at 5σ.

    This shows a log of changes that has other rows too, written by a timer or by a line that was left out.
    """
    longer = (waits / waits.mean()).round(1).groupby(channel).diff()  # rounded, so that jitter ties
    signs = np.nan_to_num(np.sign(steps.mul(longer, axis=0)))
    return bool(np.any(signs.sum(axis=0) ** 2 > 5**2 * np.count_nonzero(signs, axis=0)))


def from_changes(
    states: Floats,
    times: Floats,
    channel: Integers,
    names: tuple[str, ...],
    hertz: Floats | None,
    unit: str,
    warnings: list[str],
) -> Recording:
    """The spells in a log of changes. Each state holds until its channel's next row.

    Rows in order of time are one log, which watches every channel to its end. Rows that are grouped by
    channel are several logs, each with its own span.
    """
    times = times - times.min()
    one_log = bool(np.all(np.diff(times) >= 0))
    sparse = len(states) > 1 and np.isnan(states).any(axis=0).mean() > 0.5  # only what changes is filled in
    busy, watched = [], []
    for column in states:
        for rows in pd.Series(channel).groupby(channel).indices.values():
            rows = rows[~np.isnan(column[rows])] if sparse else rows
            edges, state = times[rows], column[rows]
            if one_log and len(rows):  # a channel whose first row turns it on was idle until then
                edges = np.concatenate([[0], edges, times[-1:]])
                state = np.concatenate([[0 if state[0] == 1 else np.nan], state, [np.nan]])
            spells, lasting = np.column_stack([edges[:-1], edges[1:]]), np.diff(edges) > 0
            busy.append(joined(spells[lasting & (state[:-1] == 1)]))
            watched.append(joined(spells[lasting & ~np.isnan(state[:-1])]))
    return from_lists(busy, watched, names, hertz, unit, warnings)
