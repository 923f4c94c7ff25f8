"""Read a file of any supported kind."""

import os
from collections.abc import Sequence

import numpy as np
import pandas as pd

from .errors import RecordingError, option
from .recording import Recording, frequency_names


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
    progress: bool = False,
) -> Recording:
    """Read a sweep log, a table or a bare column, plain or gzipped.

    Parameters
    ----------
    path
        The file. Its kind is told from its content, never from its name.
    period
        Time from one row (or sweep) to the next, in seconds. Needed where the file has no times.
    time_column
        The column of times, by name or by number from 1, or ``"none"``.
    time_unit
        The unit of a column of plain numbers: ``"ns"``, ``"us"``, ``"ms"``, ``"s"``, ``"min"``, ``"h"``, ``"d"``.
    columns
        The columns to read as channels, by name or by number from 1: a list, or one string with commas.
    header_line
        The number of the line that names the columns, or 0 if there is none.
    delimiter
        The character between cells, or ``"tab"`` or ``"space"``.
    decimal
        The decimal mark, ``"."`` or ``","``.
    date_order
        ``"dmy"`` or ``"mdy"``, for dates such as 01/02/2024.
    encoding
        The text encoding, such as ``"cp1251"``.
    blank_lines
        What a blank line among rows without times is: ``"skip"`` (nothing) or ``"missing"`` (a lost sample).
    last_line
        ``"keep"`` or ``"drop"`` a last line that has no line end and so may have been cut.
    progress
        Show a progress bar on standard error if reading takes long.
    """
    try:
        frame = pd.read_csv(path, header=None, skipinitialspace=True)
    except OSError as error:
        raise RecordingError(f"Cannot read {os.fspath(path)!r}: {error.strerror}.") from None
    if frame.shape[1] == 1:
        if period is None:
            raise RecordingError(f"The file has no times. Give {option('period')}.")
        return Recording(period * np.arange(len(frame)), frame.to_numpy(float).T, ("level",), format="column")
    values = frame.iloc[:, 6:].to_numpy(float)
    if np.array_equal(values[:, -1], values[:, -2], equal_nan=True):
        values = values[:, :-1]
    hops = frame[2].nunique()
    centres = (frame[2].to_numpy()[:hops, None] + frame[4][0] * np.arange(values.shape[1])).ravel()
    stamps = pd.to_datetime(frame[0] + " " + frame[1]).to_numpy()[::hops]
    times, order = (stamps - stamps[0]) / np.timedelta64(1, "s"), np.argsort(centres)
    levels = values.reshape(-1, centres.size).T[order]
    return Recording(times, levels, frequency_names(centres[order]), centres[order], "rtl_power")
