"""What a fit returns, and how it reads when printed."""

from dataclasses import dataclass, field

import numpy as np

from .. import _checks as check
from .._checks import Floats, Value
from .solution import Solution

MEANINGS = {
    "ok": "The samples show both the duty cycle and the rates.",
    "rate_unresolved": (
        "The samples are too far apart to show a rate: independent samples would explain them about as well. "
        "The duty cycle stands, but the rates have only lower limits. Sample more often."
    ),
    "always_idle": (
        "The channel was never seen busy, beyond the sensor's false alarms. With no rate given, the upper "
        "limit on u assumes independent samples, and is too low if spells outlast a gap. Listen for longer, "
        "or lower the threshold."
    ),
    "always_busy": (
        "The channel was never seen idle, beyond the sensor's misses. With no rate given, the lower limit on "
        "u assumes independent samples, and is too high if spells outlast a gap. Listen for longer, or raise "
        "the threshold."
    ),
    "no_data": "Every sample is missing, so nothing can be estimated. Check the recording.",
}
_RATE_OF = {"mean_on": "lambda_n", "mean_off": "lambda_f"}
_NAMES = ("u", "lambda_f", "lambda_n", "mean_on", "mean_off")


def _reciprocal(rate: Value) -> Value:
    with np.errstate(divide="ignore"):
        return check.plain(np.divide(1.0, rate))


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """Maximum-likelihood estimates from :func:`fit`: numbers for one record, arrays for a batch.

    Attributes
    ----------
    u
        The duty cycle.
    lambda_f, lambda_n
        The rates of turning busy and of turning idle, per unit of ``times``. They are ``inf`` where the
        likelihood is highest for independent samples. A channel never seen in a state has NaN for the rate
        of leaving it, and ``status`` says so.
    log_likelihood
        The natural logarithm of the likelihood at the estimates.
    status
        ``"ok"``; ``"rate_unresolved"`` when an infinite rate cannot be ruled out at the 95% level, though
        u stands; ``"always_idle"`` or ``"always_busy"`` when a channel that never changes fits best;
        ``"no_data"`` when every sample is missing. Printing the fit says what to do about each.
    samples
        The number of usable samples.

    Examples
    --------
    >>> fit = pt.fit([0, 1, 0, 1, 0, 1, 0, 1], range(8))
    >>> fit.status, round(fit.u, 3), fit.lambda_f
    ('rate_unresolved', 0.5, inf)
    """

    u: Value
    lambda_f: Value
    lambda_n: Value
    log_likelihood: Value
    status: Value
    samples: Value
    _solution: Solution = field(repr=False)

    @property
    def mean_on(self) -> Value:
        """The mean length of a busy spell, ``1 / lambda_n``, in units of ``times``."""
        return _reciprocal(self.lambda_n)

    @property
    def mean_off(self) -> Value:
        """The mean length of an idle spell, ``1 / lambda_f``, in units of ``times``."""
        return _reciprocal(self.lambda_f)

    def interval(self, name: str = "u", level: float = 0.95) -> tuple[Value, Value]:
        """A confidence interval for ``"u"``, ``"lambda_f"``, ``"lambda_n"``, ``"mean_on"`` or ``"mean_off"``.

        It is the profile-likelihood interval: the values at which the log-likelihood, maximised over the
        other free parameter, is within χ²₁(level) / 2 of its maximum. It stays inside the parameter's range,
        which it fills when the record says nothing. It trusts the model, and covers as often as it claims
        once the window holds some 50 on/off cycles. For a channel never seen to change, the limit on u is
        one-sided and takes the samples to be independent.

        Examples
        --------
        >>> low, high = pt.fit(np.zeros(300), range(300)).interval("u")
        >>> low, round(high, 4)
        (0.0, 0.0099)
        """
        if name not in _NAMES:
            raise ValueError(f"name must be one of {', '.join(_NAMES)}, not {name!r}.")
        if name in _RATE_OF:
            slowest, fastest = self.interval(_RATE_OF[name], level)
            return _reciprocal(fastest), _reciprocal(slowest)
        solution = self._solution
        low, high = solution.interval(name, check.fraction("level", level))
        return spread(solution, low, 0.0), spread(solution, high, 1.0 if name == "u" else np.inf)

    def __repr__(self) -> str:
        if np.ndim(self.status):
            kinds, counts = np.unique(self.status, return_counts=True)
            lines = [f"  {n} {kind}: {MEANINGS[kind]}" for kind, n in zip(kinds, counts, strict=True)]
            return "\n".join(
                [f"Fit of {self.status.size} records, in arrays of shape {self.status.shape}", *lines]
            )
        units = ("", " per unit time", " per unit time", " units of time", " units of time")
        lines = [f"Fit of {self.samples} samples, log-likelihood {self.log_likelihood:.3f}"]
        for name, unit in zip(_NAMES, units, strict=True):
            value = getattr(self, name)
            held = " (given)" if self._solution.held_name == _RATE_OF.get(name, name) else ""
            lines.append(f"  {name:<8} = {'unknown' if np.isnan(value) else f'{value:.4g}{unit}'}{held}")
        return "\n".join([*lines, f"{self.status}: {MEANINGS[self.status]}"])


def spread(solution: Solution, values: Floats | Value, without_data: Value) -> Value:
    """Put the values for the records that were searched among those for the records with no sample."""
    everything = np.empty(solution.records.size, values.dtype)
    everything[:] = without_data
    everything[solution.rows] = values
    return solution.records.shaped(everything)
