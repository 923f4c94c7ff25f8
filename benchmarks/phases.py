"""`fit_phases` beside hmmlearn on the Meyer trace, and what ten times the samples costs it."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from putraffic.phases import fit_phases
from putraffic.recordings import dataset

from .measure import Row, absent, allocated, duration, hmm, in_turn, tenfold


def hmmlearn_fit(z: NDArray[np.int64]) -> "hmm.CategoricalHMM":
    """Four states that read as ours do, a short and a long one for each reading, to its own tolerance."""
    model = hmm.CategoricalHMM(
        4, n_features=2, params="st", init_params="", n_iter=10_000, implementation="scaling"
    )
    stay = np.array([0.5, 0.95, 0.5, 0.95])
    model.startprob_ = np.full(4, 0.25)
    model.transmat_ = np.diag(stay) + (1 - np.eye(4)) * (1 - stay[:, None]) / 3
    model.emissionprob_ = np.repeat(np.eye(2), 2, axis=0)
    return model.fit(z[:, None])


def against_hmmlearn() -> Row:
    work, path = "Two phases a state, the Meyer trace", dataset("tinyos_meyer-heavy.txt")
    if hmm is None:
        return absent(work, "hmmlearn")
    if path is None:
        return Row(work, "", "needs `putraffic download`", "", "1×", None)
    z = (np.loadtxt(path) > -85).astype(np.int64)
    ours, peer = in_turn(lambda: fit_phases(z, np.arange(z.size)), lambda: hmmlearn_fit(z), rounds=3)
    return Row(
        work, duration(ours), f"hmmlearn {duration(peer)}", f"{peer / ours:.1f}× faster", "1×", ours <= peer
    )


def scaling(n: int, even: bool) -> Row:
    rng = np.random.default_rng(0)
    times = np.arange(10.0 * n) if even else rng.exponential(1, 10 * n).cumsum()
    idle, busy = rng.exponential(rng.choice([5, 5, 5, 80], n)), rng.gamma(2, 5, n)
    z = np.searchsorted(np.column_stack([idle, busy]).cumsum(), times) % 2
    small, large = partial(fit_phases, z[:n], times[:n]), partial(fit_phases, z, times)
    before, after = in_turn(small, large, rounds=3)
    return tenfold(
        f"Two phases a state, {'even' if even else 'uneven'}: {n:,} to {10 * n:,} samples",
        before,
        after,
        allocated(large) / allocated(small),
    )


def rows() -> Iterator[Row]:
    yield against_hmmlearn()
    yield scaling(20_000, even=True)
    yield scaling(5_000, even=False)
