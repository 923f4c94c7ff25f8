"""The likelihood under sensing errors: the forward recursion, written as a product of 2×2 matrices.

With π the stationary law, L = π M₁ M₂ ⋯ M_N 1, where M_n[x, y] is the probability of moving from state x to
state y over the gap before sample n and then reading what was read. Two things make the product fast:

* Matrix products associate, so neighbours are multiplied pairwise, all pairs at once, in log₂ N rounds.
* With few distinct gaps there are few distinct matrices, and so few distinct pairs, pairs of pairs, and so
  on. Each distinct block is multiplied once and then looked up.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._checks import MISSING, Codes, Floats
from .._schedule import Schedule
from ..model import Sensor, transition_matrix
from .tiles import Rows, spans, tiles

_TINY = np.finfo(float).tiny
_MOST_PAIRS = 1 << 18


class _Factors(NamedTuple):
    """A sequence of matrices, each ``exp(log_scale) * matrix``, so that long products cannot underflow."""

    matrix: Floats  # (2, 2, points, factors, records)
    log_scale: Floats  # (points, factors, records)

    @property
    def length(self) -> int:
        return self.log_scale.shape[1]

    def __call__(self, which: slice) -> "_Factors":
        return _Factors(self.matrix[..., which, :], self.log_scale[:, which])

    def pick(self, index: NDArray[Any]) -> "_Factors":
        """Look factors up: the same ones for every record, or a column of ``index`` for each."""
        if index.ndim == 1:
            return _Factors(self.matrix.take(index, axis=3), self.log_scale.take(index, axis=1))
        points, _, records = self.log_scale.shape
        flat = index.astype(np.intp) * records + np.arange(records)
        matrix, log_scale = self.matrix.reshape(2, 2, points, -1), self.log_scale.reshape(points, -1)
        return _Factors(matrix.take(flat, axis=3), log_scale.take(flat, axis=1))


def _multiply(left: _Factors, right: _Factors) -> _Factors:
    product = np.einsum("ik...,kj...->ij...", left.matrix, right.matrix, order="C")
    scale = product.sum(axis=(0, 1))
    product *= 1 / np.maximum(scale, _TINY)
    with np.errstate(divide="ignore"):
        return _Factors(product, np.log(scale) + left.log_scale + right.log_scale)


def _join(parts: list[_Factors]) -> _Factors:
    if len(parts) == 1:
        return parts[0]
    return _Factors(*(np.concatenate(arrays, axis=-2) for arrays in zip(*parts, strict=True)))


def _shorten(factors: _Factors, length: int) -> _Factors:
    """Multiply neighbours until at most ``length`` factors are left."""
    while factors.length > length:
        pairs = _multiply(factors(slice(0, -1, 2)), factors(slice(1, None, 2)))
        factors = _join([pairs, factors(slice(-1, None))]) if factors.length % 2 else pairs
    return factors


class MatrixProducts:
    """Records as words over an alphabet of distinct blocks, and the recipe for each block's matrix."""

    def __init__(self, codes: Codes, schedule: Schedule, sensor: Sensor) -> None:
        self._reading = np.hstack([sensor.confusion, np.ones((2, 1))])  # [state, code]; missing fits both
        self._recipes: list[tuple[NDArray[np.intp], NDArray[np.intp]]] = []
        self._words: NDArray[Any] = np.ascontiguousarray(codes.T)
        self._gaps = np.array([schedule.mean_gap])
        self._tabled = True
        if not schedule.even:
            # π is stationary, so any gap will do before the first sample.
            before = np.append(schedule.gaps[0], schedule.gaps)
            self._gaps = np.unique(before)
            self._tabled = 8 * self._gaps.size <= schedule.n
            if not self._tabled:
                self._gaps = before
                return
            self._words = 3 * np.searchsorted(self._gaps, before).astype(np.int32)[:, None] + self._words
        self._merge_repeats()

    def _merge_repeats(self) -> None:
        """Replace neighbouring letters by one letter of a new alphabet, for as long as that saves work."""
        # A missing sample at the end leaves the likelihood as it is, so it pads words of odd length.
        letters, pad = 3 * self._gaps.size, MISSING
        while len(self._words) > 3 and letters**2 <= _MOST_PAIRS:
            pairs = self._words[::2].astype(np.int32)
            pairs *= letters
            pairs[: len(self._words) // 2] += self._words[1::2]
            pairs[len(self._words) // 2 :] += pad
            occurs = np.zeros(letters**2, bool)
            occurs[pairs] = occurs[pad * letters + pad] = True
            distinct = np.flatnonzero(occurs)
            if 1.5 * distinct.size > len(pairs):
                return
            renumber = np.cumsum(occurs, dtype=np.int32) - 1
            self._recipes.append(np.divmod(distinct, letters))
            self._words, pad, letters = renumber.take(pairs), renumber[pad * letters + pad], distinct.size

    def __call__(self, busy: Floats, idle: Floats, rate: Floats, rows: Rows) -> Floats:
        """Log-likelihoods at u = ``busy``, 1 − u = ``idle`` and decay ``rate``, all (points, rows)."""
        total = np.empty(busy.shape)
        for points, columns in tiles(len(busy), len(self._words), len(rows)):
            at = points, None, columns
            total[points, columns] = self._tile(busy[at], idle[at], rate[at], rows[columns])
        return total

    def _tile(self, busy: Floats, idle: Floats, rate: Floats, rows: Rows) -> Floats:
        def leaves(gaps: Floats, codes: NDArray[Any]) -> _Factors:
            matrix = transition_matrix(busy, idle, rate * gaps[:, None])
            matrix *= self._reading.take(codes, axis=1)[:, None]
            return _Factors(matrix, np.zeros(matrix.shape[2:]))

        if self._tabled:
            table = leaves(np.repeat(self._gaps, 3), np.tile(np.arange(3), self._gaps.size)[:, None])
            for left, right in self._recipes:
                table = _multiply(table.pick(left), table.pick(right))
        parts = []
        for span in spans(len(self._words)):
            words = self._words[span].take(rows, axis=1)
            parts.append(
                _shorten(table.pick(words) if self._tabled else leaves(self._gaps[span], words), 512)
            )
        matrix, log_scale = _shorten(_join(parts), 1)
        with np.errstate(divide="ignore"):
            return (np.log(idle * matrix[0].sum(axis=0) + busy * matrix[1].sum(axis=0)) + log_scale)[:, 0]
