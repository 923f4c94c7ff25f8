"""Read a file of any supported kind. A reader is imported when needed, so the command starts sooner."""

import io
import os
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import chain

import numpy as np

from .._support.wording import option
from .errors import RecordingError
from .kinds import kind_of
from .options import Options
from .recording import Recording
from .source import Block, blocks, decoded, from_line, unbroken_cells
from .text.cells import Line, find_dialect

_HEAD_LINES = 300
_HEAD_BYTES = 1 << 17


def read(
    path: str | os.PathLike[str],
    *,
    period: float | None = None,
    time_column: str | int | None = None,
    time_unit: str | None = None,
    columns: str | Sequence[str | int] | None = None,
    header_line: int | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    blank_lines: str | None = None,
    last_line: str | None = None,
    sample_rate: float | None = None,
    iq_format: str | None = None,
    rows: str | None = None,
    progress: bool = False,
) -> Recording:
    """Read a sweep log, a table, a list of transmissions, raw I/Q, SigMF, or NumPy or MATLAB arrays.

    The logs are those of rtl_power, hackrf_sweep and soapy_power. A table has a row for each instant and
    a column for each channel, or else a row for each channel and instant. A list of transmissions has a
    start and an end or duration in each row. Text may be gzipped. I/Q becomes one level for each block of
    samples: the block's mean power in dBFS (decibels of full scale). Most files need no option: where one
    is needed, the error or a warning names it.

    Parameters
    ----------
    path
        The file. Its kind is told from its content. Only raw I/Q and SigMF are told from the name.
    period
        Time from one row (or sweep) to the next, in seconds. Needed where the file has no times, and
        used in their place where it has. For I/Q it is the length of the block behind each level.
    time_column
        The column of times, by name or by number from 1, or ``"none"``. For arrays it is the variable
        of times, or else says whether a matrix's ``"rows"`` or its ``"columns"`` are the instants.
    time_unit
        The unit of a column of plain numbers: ``"ns"``, ``"us"``, ``"ms"``, ``"s"``, ``"min"``, ``"h"``
        or ``"d"``. The times stay in that unit.
    columns
        The columns to read as channels, by name or by number from 1: a list, or one string with commas.
        Where the header's names are themselves such numbers, ``"3"`` is a name, and ``3`` or ``"column 3"``
        a place. The same goes for ``time_column``. It also chooses the variables of a ``.mat`` or ``.npz``
        file, by name or by a pattern such as ``"rssi_*"``, and the channels of SigMF, by number. In a list
        of transmissions it names the duration or the end, and any columns that tell the channels apart.
    header_line
        The number of the line that names the columns, or 0 if there is none.
    delimiter
        The character between cells, or ``"tab"`` or ``"space"``.
    decimal
        The decimal mark, ``"."`` or ``","``.
    date_order
        ``"dmy"``, ``"mdy"`` or ``"ymd"``, for dates such as 01/02/2024.
    encoding
        The text encoding, such as ``"cp1251"``.
    blank_lines
        What a blank line among rows without times is: ``"skip"`` (nothing) or ``"missing"`` (a lost sample).
    last_line
        ``"keep"`` or ``"drop"`` a last line that has no line end and so may have been cut.
    sample_rate
        Samples a second of I/Q, where neither SigMF nor a name such as ``burst_433.92M_250k.cu8`` tells.
    iq_format
        ``"cu8"``, ``"cs8"``, ``"cs16"`` or ``"cf32"``, for raw I/Q whose name does not end in its format.
    rows
        Whether a table's rows are ``"samples"``, or ``"changes"`` whose states hold until the next row.
    progress
        Show a progress bar on standard error if reading takes long.

    Raises
    ------
    RecordingError
        If the file is damaged, ambiguous or past a limit: 8 GiB of text, 32 MiB a line, 2³⁰ levels.

    Examples
    --------
    >>> from putraffic.recordings import read
    >>> path = getfixture("tmp_path") / "rssi.csv"
    >>> _ = path.write_text("Time (ms);RSSI (dBm)\\n0;-97,5\\n10;-61,0\\n20;-98,0\\n")
    >>> recording = read(path)
    >>> recording.times, recording.time_unit
    (array([ 0., 10., 20.]), 'ms')
    >>> recording.samples(-85)
    array([[0., 1., 0.]])
    """
    options = Options(
        period, time_column, time_unit, columns, header_line, delimiter, decimal, date_order, encoding,
        blank_lines, last_line, sample_rate, iq_format, rows,
    )  # fmt: skip
    warnings: list[str] = []
    try:
        recording = _read_file(os.fsdecode(path), options, progress, warnings)
        missing = np.count_nonzero(np.isnan(recording.levels))
    except MemoryError:
        raise RecordingError(
            "The recording does not fit in this computer's memory. Split the file."
        ) from None
    if missing and recording.transmissions is None:
        warnings.append(f"{missing:,} of {recording.levels.size:,} levels are missing.")
    if recording.times.size == 1:
        warnings.append("The file holds one sample of each channel, which says nothing of time.")
    return replace(recording, warnings=tuple(warnings))


def _read_file(path: str, options: Options, progress: bool, warnings: list[str]) -> Recording:
    match kind := kind_of(path, options):
        case "iq" | "wav":
            from .binary.iq import read_iq

            return read_iq(path, kind, options, progress, warnings)
        case "sigmf":
            from .binary.sigmf import read_sigmf

            return read_sigmf(path, options, progress, warnings)
        case "npy" | "npz" | "mat":
            from .binary.arrays import read_arrays

            return read_arrays(path, kind, options, warnings)
        case "text":
            with closing(blocks(path, options.encoding, progress, warnings)) as text:
                lines = from_line(text, options.header_line or 1)
                return _read_text(map(unbroken_cells, _one_variable(lines)), options, warnings)


def _read_text(text: Iterator[Block], options: Options, warnings: list[str]) -> Recording:
    from .sweeps.log import first_sweep_row, read_sweeps

    head, taken = _head(text)
    if not head:
        where = f" from {option('header_line')} on" if options.header_line else ""
        raise RecordingError(f"The file is empty{where}.")
    if head[0].text.startswith(("# soapy_power output", "# rtl-power-fftw output")):
        raise RecordingError(
            "The file is in rtl_power_fftw's format. Record it with soapy_power -F rtl_power."
        )
    dialect = find_dialect(head, options)
    if first := first_sweep_row(head, dialect):
        if options.rows == "changes":
            raise RecordingError(
                f"The file is a sweep log, whose rows are samples. Leave out {option('rows')}."
            )
        return read_sweeps(chain(taken, text), head, first, dialect, options, warnings, taken[0].expected)
    from .tables.header import find_layout
    from .tables.samples import read_table
    from .tables.spans import find_spans
    from .tables.transmissions import read_transmissions

    layout = find_layout(head, dialect, options, warnings)
    if options.rows is None and (spans := find_spans(layout, options, warnings)):
        return read_transmissions(chain(taken, text), layout, spans, options, warnings)
    return read_table(chain(taken, text), layout, options, warnings)


def _one_variable(text: Iterator[Block]) -> Iterator[Block]:
    """Refuse Octave's text format if it holds several variables, which would run together as one table."""
    count = 0
    for block in text:
        if count or block.data.startswith((b"# Created by Octave", b"# name: ")):
            count += block.data.count(b"\n# type: ")
        if count > 1:
            raise RecordingError("The file holds several variables as Octave's text. Save it with save -v7.")
        yield block


def _head(text: Iterator[Block]) -> tuple[list[Line], list[Block]]:
    """The first lines that are not blank, and the blocks that were taken to see them."""
    head: list[Line] = []
    taken, size = [], 0
    for block in text:
        if not head and block.data.isspace():
            continue
        taken.append(block)
        if not block.size and len(head) > 2:  # the line may be cut
            break
        for number, line in enumerate(io.BytesIO(block.data), block.first):
            if not line.isspace() and (cleaned := decoded(line)).strip():
                head.append(Line(number, cleaned))
                size += len(line)
            if len(head) == _HEAD_LINES or (size > _HEAD_BYTES and len(head) > 4):
                return head, taken
    return head, taken
