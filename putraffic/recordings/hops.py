"""Which hop and which sweep each row of a log belongs to, and which channel each of its bins is."""

import numpy as np
import pandas as pd

from .._checks import Floats
from .errors import RecordingError
from .rows import Integers, within_limit


class Hops:
    """The distinct hops of a log, in rising frequency.

    ``details`` holds blocks of rows (hz_low, hz_high, hz_step, count of values), and ``lines`` their numbers.
    """

    def __init__(self, details: list[Floats], lines: Integers) -> None:
        rows = np.concatenate(details)
        self._lines = lines
        self._refuse(~((rows[:, 1] > rows[:, 0]) & (rows[:, 2] > 0)), "has no range of frequencies and step")
        self.of_row: Integers = pd.factorize(rows[:, 0], sort=True)[0]
        self._first = np.empty(self.of_row.max() + 1, np.int64)
        self._first[self.of_row[::-1]] = np.arange(len(rows))[::-1]
        self.low, self.high, self.step, values = rows[self._first].T
        self.bins = values.astype(np.int64)
        self.expected = np.round((self.high - self.low) / self.step)
        # Cropping moves the count by a bin or two, and a step rounded to the hertz by more.
        wrong = np.abs(self.bins - self.expected) > 3 + self.expected / self.step
        self._refuse(wrong[self.of_row], "has a count of values that does not fit its range and step")
        for column, own in enumerate((self.high, self.step, values), 1):
            self._refuse(
                rows[:, column] != own[self.of_row],
                "differs from the first row of its hop in range, step or count of values",
            )

    def _refuse(self, faulty: np.ndarray, cause: str) -> None:
        if faulty.any():
            raise RecordingError(
                f"Line {self._lines[np.argmax(faulty)]} {cause}. If it is damaged, delete it; "
                "if the settings change there, split the file."
            )

    def channels(self, offset: float, warnings: list[str]) -> tuple[Floats, Integers]:
        """The centres of the channels, and the channel of each (hop, bin): −1 for a bin that is not used.

        Bin i is centred at low + (i + ``offset``)·step. Overlapping hops meet halfway, for a hop is at its
        worst at its edges.
        """
        within_limit(self.bins.size * int(self.bins.max()))
        index = np.arange(self.bins.max())
        centres = self.low[:, None] + (index + offset) * self.step[:, None]
        used = index < self.bins[:, None]
        top = centres[np.arange(self.bins.size), self.bins - 1]
        overlap = top[:-1] > centres[1:, 0] - self.step[1:] / 2
        if overlap.any():
            last = np.empty_like(self._first)
            last[self.of_row] = np.arange(self.of_row.size)
            apart = (last[:-1] < self._first[1:]) | (last[1:] < self._first[:-1])
            apart &= np.minimum(np.bincount(self.of_row)[1:], np.bincount(self.of_row)[:-1]) > 1
            changed = overlap & (apart | (top[1:] <= top[:-1]))
            later = np.maximum(self._first[1:], self._first[:-1])[changed]
            self._refuse(np.isin(np.arange(self.of_row.size), later), "covers frequencies of another hop")
            middle = (top[:-1] + centres[1:, 0]) / 2 + self.step[1:] / 8
            used[:-1] &= centres[:-1] < np.where(overlap, middle, np.inf)[:, None]
            edge = np.where(used, centres, -np.inf).max(axis=1)
            used[1:] &= centres[1:] >= (edge[:-1] + self.step[1:] / 2)[:, None]
            warnings.append(
                f"The hops overlap. {self.bins.sum() - used.sum():,} bins at their edges were left out "
                "in favour of the neighbouring hop's."
            )
        return centres[used], np.where(used, np.cumsum(used).reshape(used.shape) - 1, -1)


def number_sweeps(hop: Integers, times: Floats | None) -> Integers:
    """The sweep of each row. One starts where the opening hop returns, or where any hop comes twice."""
    # The file may start inside a sweep, so its first hop opens the sweeps only if the stamps agree.
    opens = hop == hop[0]
    if times is None or np.any((np.diff(times) > 0) & ~opens[1:]):
        opens = hop == 0
    opens[0] = True
    sweep = np.cumsum(opens) - 1
    slots = np.sort(sweep * (hop.max() + 1) + hop)
    if np.all(slots[1:] != slots[:-1]):
        return sweep
    seen: set[int] = set()
    for row, this in enumerate(hop.tolist()):
        if opens[row] or this in seen:
            opens[row], seen = True, set()
        seen.add(this)
    return np.cumsum(opens) - 1
