"""Chapter 1: exact simulation of continuous on/off paths, and of samples at any instants.

A path is a run of the exponential spells :eq:`model-spells`. Samples follow :eq:`model-relaxation` from one
instant to the next, and the sensor misreads them with the probabilities :eq:`model-sensor`.
"""

from dataclasses import dataclass
from datetime import timedelta

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._support import checks as check
from ._support.checks import Floats, Seed, Value
from ._support.checks.arrays import as_array, holds_dates
from .model import PERFECT, Sensor, Traffic, takes_models


@takes_models
def simulate(
    traffic: Traffic,
    times: ArrayLike,
    *,
    sensor: Sensor = PERFECT,
    trials: int | None = None,
    rng: Seed = None,
) -> NDArray[np.int64]:
    """Simulate what ``sensor`` reads at the instants ``times``: 1 for busy, 0 for idle.

    The draw is exact at any spacing. Over a gap the channel keeps its state with probability Γ, and
    otherwise takes a fresh one that is busy with probability u. The first state is a fresh one.

    Returns
    -------
    An array of shape ``(trials, N)``, or ``(N,)`` without ``trials``.

    Examples
    --------
    >>> z = pt.simulate(pt.Traffic(u=0.3, lambda_f=0.9), np.linspace(0, 50, 100), trials=2000, rng=0)
    >>> z.shape, round(float(z.mean()), 2)
    ((2000, 100), 0.3)
    """
    gaps = check.gaps(times)
    rng = np.random.default_rng(rng)
    shape = (1 if trials is None else check.count("trials", trials), gaps.size + 1)
    forgets = np.append(1.0, -np.expm1(-traffic.decay_rate * gaps))
    # One uniform number a sample says both whether the state is fresh and, if so, which it is.
    draws = rng.random(shape)
    fresh = np.flatnonzero(draws < forgets)
    fresh_states = (draws < traffic.u * forgets).take(fresh)
    states = np.repeat(fresh_states, np.diff(fresh, append=draws.size)).reshape(shape)  # until the next one
    readings = _read(states, sensor, rng)
    return readings[0] if trials is None else readings


def _read(states: NDArray[np.bool_], sensor: Sensor, rng: np.random.Generator) -> NDArray[np.int64]:
    if not sensor.perfect:
        states = rng.random(states.shape) < np.where(states, 1 - sensor.p_m, sensor.p_f)
    return states.astype(np.int64)


@dataclass(frozen=True, eq=False)
class Path:
    """A channel's state at every moment from 0 to ``window``, as made by :func:`simulate_path`.

    Attributes
    ----------
    first_state
        The state before the first switch: 1 for busy, 0 for idle. For a batch, one entry a trial.
    switches
        The instants at which the state flips, rising. They may lie outside the window, and the rows of a
        simulated batch are padded with ``inf``.
    window
        The path's length, in units of time.

    Examples
    --------
    >>> path = pt.Path(first_state=0, switches=np.array([1.0, 2.5]), window=5.0)
    >>> path.sample([0.0, 2.0, 4.0]), path.busy_fraction
    (array([0, 1, 0]), 0.3)
    """

    first_state: Value
    switches: Floats
    window: float

    def __post_init__(self) -> None:
        switches = check.reals("switches", self.switches).astype(float)
        if not np.isin(self.first_state, (0, 1)).all():
            raise ValueError(f"first_state must be 0 (idle) or 1 (busy), not {self.first_state}.")
        if switches.ndim not in (1, 2) or switches.shape[:-1] != np.shape(self.first_state):
            raise ValueError("switches must be a list of instants, or one such row for each first_state.")
        if np.isnan(switches).any() or np.any(switches[..., 1:] < switches[..., :-1]):
            raise ValueError("switches must be sorted instants. For spell lengths, pass their running sum.")
        object.__setattr__(self, "switches", switches)
        object.__setattr__(self, "window", check.positive("window", self.window))

    @property
    def busy_fraction(self) -> Value:
        """The fraction of the window for which the channel is busy."""
        spells = np.diff(np.clip(self.switches, 0, self.window), prepend=0, append=self.window)
        states = (np.expand_dims(self.first_state, -1) + np.arange(spells.shape[-1])) % 2
        return check.plain((spells * states).sum(axis=-1) / self.window)

    @takes_models
    def sample(self, times: ArrayLike, *, sensor: Sensor = PERFECT, rng: Seed = None) -> Value:
        """What ``sensor`` reads at ``times``: one instant or many, in any order, from 0 to ``window``.

        Durations are seconds from the start of the path. Dates are seconds too, and the earliest of them is
        the start. A batch of paths gives one row a trial.

        Examples
        --------
        >>> pt.Path(first_state=1, switches=np.array([1.0]), window=2.0).sample(1.5)
        0
        """
        instants = _since_start(times)
        if not np.all((instants >= 0) & (instants <= self.window)):
            raise ValueError(f"times must lie between 0 and {self.window:g}. Simulate a longer window.")
        flips = np.array([np.searchsorted(row, instants, "right") for row in np.atleast_2d(self.switches)])
        states = (flips.T + self.first_state).T % 2 == 1
        readings = _read(states, sensor, np.random.default_rng(rng))
        return check.plain(readings.reshape(np.shape(self.first_state) + instants.shape))


def _since_start(times: ArrayLike) -> Floats:
    """Instants on a path's own clock, which starts at 0."""
    stamps, instants = as_array("times", times), check.instants(times)
    if not holds_dates(stamps) or stamps.size == 0:
        return instants
    first, instants = stamps.flat[0], instants.reshape(stamps.shape)
    if isinstance(first, timedelta | np.timedelta64):
        return np.asarray(stamps.astype("timedelta64[ns]") / np.timedelta64(1, "s"))
    if stamps.size == 1:
        raise ValueError("times is one date, which does not say when the path starts. Pass date - start.")
    return instants - instants.min()


@takes_models
def simulate_path(traffic: Traffic, window: float, *, trials: int | None = None, rng: Seed = None) -> Path:
    """Simulate the channel itself from time 0 to ``window``, one exponential spell after another.

    The first state is busy with probability u. With ``trials``, the :class:`Path` holds a batch.

    Examples
    --------
    >>> path = pt.simulate_path(pt.Traffic(u=0.3, lambda_f=0.9), window=100_000, rng=0)
    >>> round(path.busy_fraction, 2)
    0.3
    """
    window = check.positive("window", window)
    rng = np.random.default_rng(rng)
    rows = 1 if trials is None else check.count("trials", trials)
    first = (rng.random(rows) < traffic.u).astype(np.int64)
    spells = 2 * int(window / (traffic.mean_on + traffic.mean_off) + 4)  # even, so each round starts alike
    means = np.where((first[:, None] + np.arange(spells)) % 2, traffic.mean_on, traffic.mean_off)
    switches = np.cumsum(rng.exponential(means), axis=1)
    while switches[:, -1].min() <= window:
        switches = np.hstack([switches, switches[:, -1:] + np.cumsum(rng.exponential(means), axis=1)])
    inside = switches <= window
    switches = np.where(inside, switches, np.inf)[:, : inside.sum(axis=1).max()]
    return Path(int(first[0]), switches[0], window) if trials is None else Path(first, switches, window)
