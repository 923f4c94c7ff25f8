"""Plan a measurement: how many evenly spaced samples, over how long, for a target error."""

import bisect
import math
import textwrap
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import ROUND_CEILING, Context
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq, minimize_scalar

from . import _checks as check
from ._checks import Floats, Value
from .averaging import uniform_mse
from .bounds import uniform_cramer_rao
from .model import PERFECT, Sensor, Traffic, takes_models

_MOST_SAMPLES = 10**12
_ALLOWANCE = 1.1  # the fit's RMS error in a rate, over the bound's
_LOOSEST = 0.15  # the largest relative bound, on a rate or on Γ, at which that allowance holds
_ABOVE_LIMIT = 1.01  # the limit of the window can take infinitely many samples, and this much more does not
# The gaps, in correlation times, at which the bound under sensing errors is computed. Short ones are slow.
_DECAYS = np.array([0.004, 0.012, 0.035, 0.09, 0.2, 0.35, 0.55, 0.8, 1.1, 1.5, 2, 2.6, 3.3, 4.1, 5, 6])
_WIDEST_DECAY = 20.0
_ROUNDING = 1e-12
_FLAT = 1e-6  # a relative saving too small to search for
_TOO_MANY = (
    f"The target would take more than {_MOST_SAMPLES:.0e} samples. "
    "Raise target_u or target_rate, or narrow the range of traffic."
)

_Range = tuple[float, float]


@dataclass(frozen=True)
class Plan:
    """Evenly spaced samples that meet a target for all the traffic in a range. Print it for a summary.

    Attributes
    ----------
    samples, window
        How many samples to take, and the time from the first to the last. They always meet the target.
    feasible
        Whether they also keep to the window and the budget that were asked for. If not, they are the
        nearest plan that works, and ``reason`` says which limit has to give. The very shortest window can
        take infinitely many samples, so with no budget the window offered is 1% to 2% longer than that.
    reason
        Why this plan was chosen, in words. Times here and elsewhere are in the unit of the traffic's range.
    rms_u, worst
        The largest RMS error (not a variance) of :func:`average` in the range, and the traffic that has it.
    rms_rate, worst_for_rates
        The largest relative RMS error to expect of :func:`fit` in either rate, and the traffic that has it.
        Both are ``None`` without a target for the rates.

    Examples
    --------
    >>> plan = pt.plan(u=(0.1, 0.5), mean_off=(1, 5), target_u=0.05, window=300)
    >>> plan.feasible, plan.window
    (False, 503.0)
    """

    samples: int
    window: float
    feasible: bool
    reason: str
    rms_u: float
    worst: Traffic
    rms_rate: float | None
    worst_for_rates: Traffic | None
    _trade: "_Trade" = field(repr=False, compare=False)

    @property
    def gap(self) -> float:
        """The time between samples, ``window / (samples - 1)``."""
        return self.window / (self.samples - 1)

    @property
    def times(self) -> Floats:
        """The sampling instants, from 0 to ``window``."""
        return np.linspace(0, self.window, self.samples)

    @property
    def estimator(self) -> str:
        """The estimators whose errors the plan holds to the target, in words."""
        for_u = f"the {'plain' if self._trade.sensor.perfect else 'bias-corrected'} average for u"
        return for_u if self.rms_rate is None else f"{for_u}, the joint maximum-likelihood fit for the rates"

    def curve(self, points: int = 25) -> tuple[NDArray[np.int64], Floats]:
        """The trade between energy and delay: rising numbers of samples, and the shortest window for each.

        Up to ``points`` plans, from the fewest samples that can meet the target to a window within 1% of
        the shortest. The window and the budget that were asked for play no part.

        Examples
        --------
        >>> samples, windows = pt.plan(u=0.5, mean_off=2, target_u=0.05).curve(4)
        >>> samples.tolist(), windows.round().tolist()
        ([101, 117, 192, 539], [529.0, 294.0, 220.0, 201.0])
        """
        trade = self._trade
        most = trade.fewest_within(_ABOVE_LIMIT * trade.window(trade.quickest(_MOST_SAMPLES)), _MOST_SAMPLES)
        # The window falls fastest just above the fewest samples, so the points crowd there.
        extra = np.geomspace(1, 101, check.count("points", points, least=2)) - 1
        samples = np.unique(np.rint(trade.fewest + extra / 100 * (most - trade.fewest)).astype(np.int64))
        return samples, np.array([trade.window(int(n)) for n in samples])

    def __str__(self) -> str:
        rows = {
            "samples": f"{self.samples:,}",
            "window": _figure(self.window),
            "gap": _figure(self.gap),
            "error in u": f"{self.rms_u:.3g} RMS at worst, for {_describe(self.worst)}",
        }
        if self.worst_for_rates is not None:
            rows["in rates"] = f"{self.rms_rate:.1%} RMS at worst, for {_describe(self.worst_for_rates)}"
        rows["estimator"] = self.estimator
        lines = [f"  {name:<12}{value}" for name, value in rows.items()]
        return "\n".join([textwrap.fill(self.reason, 80), *lines])


@takes_models
def plan(
    *,
    target_u: float,
    target_rate: float | None = None,
    u: ArrayLike | None = None,
    lambda_f: ArrayLike | None = None,
    lambda_n: ArrayLike | None = None,
    mean_off: ArrayLike | None = None,
    mean_on: ArrayLike | None = None,
    sensor: Sensor = PERFECT,
    window: float | None = None,
    samples: int | None = None,
) -> Plan:
    """Find the samples, window and spacing that meet a target error for the worst traffic in a range.

    Samples cost energy and the window is a delay, and more of one buys less of the other. With ``window``
    the plan has the fewest samples, with ``samples`` alone the shortest window, and with neither it is the
    knee of the curve, where samples × window is least. A limit that cannot be kept is no error: see
    :attr:`Plan.feasible`. Everything assumes exponential on- and off-times; bursty traffic needs more.

    Parameters
    ----------
    target_u
        The RMS error (not a variance) allowed in u, as estimated by :func:`average`. Its formula,
        :func:`uniform_mse`, is exact.
    target_rate
        The relative RMS error allowed in each of λ_f and λ_n, as estimated by the joint :func:`fit`: 0.1
        for 10%.
    u, lambda_f, lambda_n, mean_off, mean_on
        The plausible traffic, each as one value or as ``(low, high)``. Give two of: the duty cycle; the idle
        spells (``mean_off`` or ``lambda_f``); the busy spells (``mean_on`` or ``lambda_n``). Every
        combination is allowed for. Their unit of time is the plan's.
    window
        The longest time allowed from the first sample to the last.
    samples
        The most samples allowed.

    Notes
    -----
    The rates have only a lower bound to plan by: :func:`uniform_cramer_rao`, in its long-record form, at the
    corners of the range. The plan allows the fit 1.1 times the bound's RMS error. It also keeps the relative
    bound below 0.15, and below 0.15 / (λ · gap), since in shorter or sparser records the fit strays far from
    it. So a ``target_rate`` above 0.165 saves nothing. Under sensing errors the bound is interpolated, and
    gaps below 0.004 correlation times earn no further credit. A very poor sensor can then take some seconds.

    Examples
    --------
    >>> print(pt.plan(u=(0.1, 0.5), mean_off=(1, 5), target_u=0.05))
    The knee of the trade: the least product of samples and window.
      samples     125
      window      678.7
      gap         5.473
      error in u  0.05 RMS at worst, for u = 0.5, mean on 5, mean off 5
      estimator   the plain average for u
    """
    region = _region(
        u,
        _rates("lambda_f", lambda_f, "mean_off", mean_off),
        _rates("lambda_n", lambda_n, "mean_on", mean_on),
    )
    target_rate = None if target_rate is None else check.fraction("target_rate", target_rate)
    window = None if window is None else check.positive("window", window)
    samples = None if samples is None else check.count("samples", samples, least=2)
    trade = _Trade(region, sensor, check.fraction("target_u", target_u), target_rate)
    n, span, feasible, reason = _choose(trade, window, samples)
    mse, worst = trade.worst_for_u(n, span)
    rms_rate, worst_for_rates = (None, None) if target_rate is None else trade.worst_for_rates(n, span)
    return Plan(n, span, feasible, reason, math.sqrt(mse), worst, rms_rate, worst_for_rates, trade)


def _choose(trade: "_Trade", window: float | None, budget: int | None) -> tuple[int, float, bool, str]:
    """The samples and the window, whether they keep to the limits, and the reason."""
    most = min(budget or _MOST_SAMPLES, _MOST_SAMPLES)
    if most < trade.fewest:
        reason = f"The target cannot be met with {most:,} samples, at any spacing."
        if window is not None and trade.fits(window, _MOST_SAMPLES):
            n = trade.fewest_within(window, _MOST_SAMPLES)
            reason += f" The fewest that can meet it in a window of {window:g} are {n:,}."
            return n, window if trade.resolves(n, window) else trade.window(n), False, reason
        n, span = trade.fewest, trade.window(trade.fewest)
        reason += f" The fewest that can meet it are {n:,}, in a window of {_figure(span)}."
        if window is not None:
            reason += f" No number of samples meets it in a window of {window:g}."
        return n, span, False, reason
    if window is None and budget is None:
        n = _least_at(lambda n: n * trade.window(n), trade.fewest, _MOST_SAMPLES)
        return n, trade.window(n), True, "The knee of the trade: the least product of samples and window."
    if window is None:
        n = trade.quickest(most)
        return n, trade.window(n), True, f"The shortest window for at most {most:,} samples."

    feasible = trade.fits(window, most)
    reason = f"The fewest samples for a window of at most {window:g}."
    if not feasible:
        reason = f"The target cannot be met in a window of {window:g}"
        window = trade.window(trade.quickest(most))
        if budget is None:
            window = _round_up(_ABOVE_LIMIT * window)
            reason += f", however many samples are taken. The shortest practical window is {_figure(window)}."
        else:
            window = _round_up(window)
            reason += f" with {most:,} samples. The shortest window that can meet it is {_figure(window)}."
    n = trade.fewest_within(window, most)
    return n, window if trade.resolves(n, window) else trade.window(n), feasible, reason


@dataclass(frozen=True)
class _Region:
    """The plausible traffic: its corners, and the least λ_f and λ_n that were stated (0 if not)."""

    corners: tuple[Traffic, ...]
    least_f: float
    least_n: float

    def slowest(self, u: Floats) -> Floats:
        """The least decay rate in the region at each duty cycle."""
        return np.maximum(self.least_f / u, self.least_n / (1 - u))


def _ends(name: str, value: ArrayLike, each: Callable[[str, Value], float]) -> _Range:
    given = check.reals(name, value)
    if given.shape not in ((), (1,), (2,)):
        raise ValueError(f"{name} must be one value or a pair (low, high), but has shape {given.shape}.")
    low, high = each(name, given.flat[0]), each(name, given.flat[-1])
    if low > high:
        raise ValueError(f"{name} runs from {low:g} down to {high:g}. Give the low end first.")
    return low, high


def _rates(rate_name: str, rate: ArrayLike | None, mean_name: str, mean: ArrayLike | None) -> _Range | None:
    """The range of one rate, given as itself or as a mean time."""
    if mean is None:
        return None if rate is None else _ends(rate_name, rate, check.positive)
    if rate is not None:
        raise ValueError(f"{rate_name} is 1 / {mean_name}. Give only one of them.")
    shortest, longest = _ends(mean_name, mean, check.positive)
    return 1 / longest, 1 / shortest


def _region(u: ArrayLike | None, lambda_f: _Range | None, lambda_n: _Range | None) -> _Region:
    duty = None if u is None else _ends("u", u, check.fraction)
    if duty and lambda_f and not lambda_n:
        corners = [Traffic(x, f) for x in duty for f in lambda_f]
    elif duty and lambda_n and not lambda_f:
        corners = [Traffic(x, n * x / (1 - x)) for x in duty for n in lambda_n]
    elif lambda_f and lambda_n and not duty:
        corners = [Traffic(f / (f + n), f) for f in lambda_f for n in lambda_n]
    else:
        raise ValueError(
            "Describe the traffic by exactly two of: u; mean_off or lambda_f; mean_on or lambda_n. "
            "Any two fix the third. If u is unknown, give it a wide range, such as 0.05 to 0.95."
        )
    least_f, least_n = (rate[0] if rate else 0.0 for rate in (lambda_f, lambda_n))
    return _Region(tuple(dict.fromkeys(corners)), least_f, least_n)


class _Trade:
    """The shortest window that meets the targets, as a function of the number of samples."""

    def __init__(self, region: _Region, sensor: Sensor, target_u: float, target_rate: float | None) -> None:
        self.region, self.sensor, self.goal, self.target_rate = region, sensor, target_u**2, target_rate
        self._windows: dict[int, float] = {}
        decay_rates = [corner.decay_rate for corner in region.corners]
        self._longest_memory = 1 / min(decay_rates)
        duty = [corner.u for corner in region.corners]
        self._duty = np.union1d(np.linspace(min(duty), max(duty), 257), duty)
        if min(target_u, target_rate or 1) < 1 / _MOST_SAMPLES:
            raise ValueError(_TOO_MANY)
        if target_rate is None:
            one_look = math.sqrt(self.worst_for_u(_MOST_SAMPLES, 0)[0])
            if one_look <= target_u * (1 + 1e-9):
                raise ValueError(
                    f"target_u = {target_u:g} needs no window: one correct sample has an RMS error of "
                    f"at most {one_look:.3g} in this range. Choose a smaller target."
                )
        else:
            widest = math.log(_WIDEST_DECAY / max(decay_rates))
            best = minimize_scalar(
                lambda x: math.log(self._gaps_for_rates(math.exp(x))),
                bounds=(widest - 15, widest),
                method="bounded",
                options={"xatol": 1e-8},
            )
            self._best_gap = math.exp(best.x)
        if self.window(_MOST_SAMPLES) == math.inf:
            raise ValueError(_TOO_MANY)
        self.fewest = _first(self._possible, 2, _MOST_SAMPLES)
        if self.window(self.fewest) == math.inf:  # each target has a gap that suits it, but they share none
            self.fewest = _first(lambda n: self.window(n) < math.inf, self.fewest, _MOST_SAMPLES)

    def worst_for_u(self, n: int, window: float) -> tuple[float, Traffic]:
        """The average's largest MSE. At each u the slowest traffic is the worst, so only u is searched."""
        u = self._duty
        for _ in range(2):
            decay_rate = self.region.slowest(u)
            # Without sensing errors the MSE is u (1 − u) times a function of n and λT alone.
            shape = 4 * uniform_mse(Traffic(0.5, 0.5), n, decay_rate * window)
            mse = u * (1 - u) * shape + self.sensor.noise_variance(u) / n
            i = int(np.argmax(mse))
            worst = Traffic(u[i], u[i] * decay_rate[i])
            if u.size == 1:
                break
            u = np.union1d(np.linspace(u[max(i - 1, 0)], u[min(i + 1, u.size - 1)], 512), u[i])
        return float(mse[i]), worst

    def worst_for_rates(self, n: int, window: float) -> tuple[float, Traffic]:
        """The largest relative RMS error to expect in a rate."""
        bounds = {each: _rate_bound(each, window / (n - 1), self.sensor) for each in self.region.corners}
        worst = max(bounds, key=bounds.__getitem__)
        return _ALLOWANCE * math.sqrt(bounds[worst] / (n - 1)), worst

    def resolves(self, n: int, window: float) -> bool:
        """Whether the target for the rates, if there is one, is met."""
        return self._gaps_for_rates(window / (n - 1)) <= n - 1

    def window(self, n: int) -> float:
        """The shortest window in which ``n`` samples meet the targets, or ``inf`` if there is none."""
        if n not in self._windows:
            self._windows[n] = self._solve(n)
        return self._windows[n]

    def quickest(self, most: int) -> int:
        """The number of samples, up to ``most``, with the shortest window. More can be slightly worse."""
        if self.window(most) < self.window(max(most - 1, 2)) * (1 - _FLAT):
            return most
        return _least_at(self.window, self.fewest, most)

    def fits(self, window: float, most: int) -> bool:
        """Whether ``most`` samples or fewer can meet the targets in ``window``."""
        return self._enough(most, window) or self._enough(self.quickest(most), window)

    def fewest_within(self, window: float, most: int) -> int:
        """The fewest samples that meet the targets in ``window``, which some number up to ``most`` must."""
        enough = most if self._enough(most, window) else self.quickest(most)
        return _first(lambda n: self._enough(n, window), self.fewest, enough)

    def _enough(self, n: int, window: float) -> bool:
        """Whether ``n`` samples meet the targets in ``window`` or less. Seldom needs the shortest window."""
        if self.worst_for_u(n, window)[0] > self.goal:
            return False
        return self.resolves(n, window) or (window > self._best_gap * (n - 1) and self.window(n) <= window)

    def _possible(self, n: int) -> bool:
        """Whether ``n`` samples can meet each target, taken alone."""
        # The margin rules out an n that meets the target only with infinite gaps.
        if self.worst_for_u(n, math.inf)[0] > self.goal * (1 - 1e-9):
            return False
        return self.target_rate is None or self.resolves(n, self._best_gap * (n - 1))

    def _solve(self, n: int) -> float:
        if not self._possible(n):
            return math.inf
        span = 0.0
        if self.target_rate is not None:
            span = _crossing(lambda t: self._gaps_for_rates(t / (n - 1)) / (n - 1), self._best_gap * (n - 1))
        if self.worst_for_u(n, span)[0] > self.goal:
            span = _crossing(
                lambda t: self.worst_for_u(n, t)[0] / self.goal, self._longest_memory / self.goal
            )
        return span if self.resolves(n, span) else math.inf

    def _gaps_for_rates(self, gap: float) -> float:
        """How many gaps of this length the rates need."""
        if self.target_rate is None:
            return 0.0
        return max(
            _rate_bound(each, gap, self.sensor)
            / min(self.target_rate / _ALLOWANCE, _LOOSEST / max(1, each.decay_rate * gap)) ** 2
            for each in self.region.corners
        )


def _rate_bound(traffic: Traffic, gap: float, sensor: Sensor) -> float:
    """The larger of the two rates' relative variance bounds, times the number of gaps in a long record."""
    decay = min(traffic.decay_rate * gap, _WIDEST_DECAY)
    bounds = _relative_bounds(traffic.u, decay, _MOST_SAMPLES, PERFECT)
    if not sensor.perfect:
        bounds *= np.exp(_price_of_errors(traffic.u, sensor)(np.log(np.clip(decay, *_DECAYS[[0, -1]]))))
    return float(bounds.max())


def _relative_bounds(u: float, decay: float, gaps: int, sensor: Sensor) -> Floats:
    bounds = uniform_cramer_rao(Traffic(u, u), gaps + 1, gaps * decay, sensor=sensor)
    return gaps * np.array([bounds.lambda_f / u**2, bounds.lambda_n / (1 - u) ** 2])


@lru_cache(maxsize=256)
def _price_of_errors(u: float, sensor: Sensor) -> CubicSpline:
    """The logarithm of the factor by which sensing errors raise the rates' bounds, against log(λ · gap)."""
    records = [(u, decay, round(600 + 15 / decay)) for decay in _DECAYS]
    factors = [_relative_bounds(*record, sensor) / _relative_bounds(*record, PERFECT) for record in records]
    return CubicSpline(np.log(_DECAYS), np.log(factors))


def _crossing(ratio: Callable[[float], float], start: float) -> float:
    """The least positive argument at which a falling ``ratio`` is safely down to 1."""

    def excess(x: float) -> float:
        return math.log(ratio(start * math.exp(x))) + _ROUNDING

    low, high = -1.0, 0.0
    while excess(high) > 0:
        low, high = high, high + 1
    while excess(low) <= 0:
        low, high = 2 * low, low
    return start * math.exp(brentq(excess, low, high, xtol=_ROUNDING / 100))


def _first(passes: Callable[[int], bool], least: int, most: int) -> int:
    """The first number that passes, given that all from there to ``most`` do."""
    high = least
    while high < most and not passes(high):
        least, high = high + 1, min(2 * high, most)
    return bisect.bisect_left(range(high), True, lo=least, key=passes)


def _least_at(cost: Callable[[int], float], least: int, most: int) -> int:
    """Where a cost that falls, and then rises or levels off, is least."""
    low = best = least
    while (high := min(3 * best, most)) > best and cost(high) < cost(best) * (1 - _FLAT):
        low, best = best, high
    # Golden-section search, on whole numbers.
    while max(best - low, high - best) > 1 and max(cost(low), cost(high)) > cost(best) * (1 + _FLAT):
        far = low if best - low > high - best else high
        probe = best + round(0.382 * (far - best))
        if cost(probe) < cost(best):
            best, probe = probe, best
        low, high = (probe, high) if probe < best else (low, probe)
    return min(low, best, high, key=cost)


def _round_up(value: float, digits: int = 3) -> float:
    return float(Context(digits, ROUND_CEILING).create_decimal(repr(value)))


def _figure(time: float) -> str:
    """A time to four figures, rounded up so that it can be used as printed."""
    return f"{_round_up(time, 4):.12g}"


def _describe(traffic: Traffic) -> str:
    return f"u = {traffic.u:.3g}, mean on {traffic.mean_on:.3g}, mean off {traffic.mean_off:.3g}"
