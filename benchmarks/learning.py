"""`fit_sensor` and `fit_levels` beside hmmlearn, and what ten times the samples costs them."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import putraffic as pt
from putraffic.learning import fit_levels, fit_sensor

from .fitting import SENSOR, TRAFFIC, faster, under_our_model
from .measure import Row, absent, allocated, hmm, in_turn, tenfold, timed

# hmmlearn starts near the truth, with its faster recursion, and stops at its default tolerance.
SETTINGS = {"init_params": "", "n_iter": 10_000, "implementation": "scaling"}


def bits(times: np.ndarray) -> np.ndarray:
    return pt.simulate(TRAFFIC, times, sensor=SENSOR, rng=0)


def levels(times: np.ndarray) -> np.ndarray:
    rng = np.random.default_rng(0)
    return rng.normal(-95 + 2 * pt.simulate(TRAFFIC, times, rng=rng), 1)


def from_sticky_states(model: Any, readings: np.ndarray) -> Any:
    model.startprob_, model.transmat_ = np.full(2, 0.5), np.array([[0.9, 0.1], [0.1, 0.9]])
    return model.fit(readings[:, None])


def hmmlearn_bits(z: np.ndarray) -> "hmm.CategoricalHMM":
    model = hmm.CategoricalHMM(2, n_features=2, **SETTINGS)
    model.emissionprob_ = np.array([[0.8, 0.2], [0.2, 0.8]])
    return from_sticky_states(model, z)


def hmmlearn_levels(readings: np.ndarray) -> "hmm.GaussianHMM":
    model = hmm.GaussianHMM(2, **SETTINGS)
    model.means_, model.covars_ = np.quantile(readings, [[0.25], [0.75]]), np.full((2, 1), readings.var())
    return from_sticky_states(model, readings)


def measure(
    fit: Callable[..., Any], simulate: Callable[[np.ndarray], np.ndarray], peer: Callable[[np.ndarray], Any]
) -> Iterator[Row]:
    name, times = f"`{fit.__name__}`", 0.05 * np.arange(10**6)
    readings = simulate(times)
    small, large = partial(fit, readings[: 10**5], times[: 10**5]), partial(fit, readings, times)
    before, after = in_turn(small, large, rounds=3)
    if hmm is None:
        yield absent(f"{name}, 10⁶ even samples", "hmmlearn")
    else:
        seconds, model = timed(partial(peer, readings))
        lead = large().log_likelihood - under_our_model(model, readings)
        yield faster(f"{name}, 10⁶ even samples", after, "hmmlearn", seconds, 1, lead)
    yield tenfold(f"{name}: 100,000 to 1,000,000 samples", before, after, allocated(large) / allocated(small))


def rows() -> Iterator[Row]:
    yield from measure(fit_sensor, bits, hmmlearn_bits)
    yield from measure(fit_levels, levels, hmmlearn_levels)
