"""Argument checks shared by the whole package. Each error names the argument and the cure."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Codes = NDArray[np.int8]
Value = Any
"""A float for one record, an array for a batch. ``Any``, so that callers need no cast for either."""
Seed = int | np.random.SeedSequence | np.random.Generator | None

MISSING = 2
"""The code of a missing sample, beside 0 for idle and 1 for busy."""

CONTRADICTION = (
    "z reads both busy and idle at one instant of times, which a perfect sensor cannot. "
    "Pass a sensor that errs, or give those samples distinct times."
)

_CACHE_SIZED = 1 << 15


def number(name: str, value: Any) -> float:
    """Return one real number as a float."""
    given = np.asarray(value)
    if given.ndim or given.dtype.kind not in "iuf":
        raise TypeError(f"{name} must be one real number, not {value!r}.")
    return float(given)


def positive(name: str, value: Any) -> float:
    """Return a finite number above zero."""
    result = number(name, value)
    if not 0 < result < math.inf:
        raise ValueError(f"{name} must be a finite number above 0, not {value}.")
    return result


def fraction(name: str, value: Any) -> float:
    """Return a number strictly between 0 and 1."""
    result = number(name, value)
    if not 0 < result < 1:
        cure = f" If that is a percentage, pass {result / 100:g}." if 1 < result < 100 else ""
        raise ValueError(f"{name} must lie strictly between 0 and 1, not {value}.{cure}")
    return result


def count(name: str, value: Any, least: int = 1) -> int:
    """Return a whole number of at least ``least``."""
    result = number(name, value)
    if not result.is_integer() or result < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value}.")
    return int(result)


def reals(name: str, values: ArrayLike) -> NDArray[Any]:
    """Return an array of real numbers in its own dtype. ``None`` and masked entries become NaN."""
    try:
        if isinstance(values, np.ma.MaskedArray):
            values = np.ma.filled(values.astype(float), np.nan)
        array = np.asarray(values)
        if array.dtype.kind == "O":
            array = array.astype(float)
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"{name} must be a rectangular array of numbers, with NaN for what is missing ({error})."
        ) from None
    if array.dtype.kind in "mM":
        raise TypeError(
            f"{name} holds dates or durations. Pass plain numbers in the unit you want, "
            "such as (t - t[0]) / np.timedelta64(1, 's')."
        )
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}. Convert it with .astype(float).")
    return array


def sample_counts(name: str, values: ArrayLike, least: int = 2) -> Floats:
    """Return numbers of samples for a closed form: whole, at least ``least``, or ``inf`` for the limit."""
    array = reals(name, values).astype(float)
    if not np.all((array >= least) & (array == np.floor(array))):
        raise ValueError(f"{name} must be a whole number of at least {least}, or inf for the limit.")
    return array


def durations(name: str, values: ArrayLike) -> Floats:
    """Return lengths of time: zero or more, ``inf`` allowed."""
    array = reals(name, values).astype(float)
    if not np.all(array >= 0):
        raise ValueError(f"{name} is a length of time and must be 0 or more, with no NaN.")
    return array


def gap_blocks(times: ArrayLike) -> Iterator[Floats]:
    """Check sampling instants and yield their gaps, in pieces that fit the processor's cache."""
    instants = reals("times", times)
    if instants.ndim != 1:
        raise ValueError(
            f"times must be a one-dimensional array of sampling instants, but has shape {instants.shape}. "
            "For a fixed period, pass period * np.arange(n)."
        )
    if instants.dtype.kind == "b":
        raise TypeError("times holds booleans. Check the order of the arguments: z comes before times.")
    if instants.size == 0:
        raise ValueError("times is empty. Pass at least one sampling instant.")
    # Integers are subtracted as integers: nanoseconds since 1970 do not fit a float.
    exact = np.float64 if instants.dtype.kind == "f" else np.int64
    for start in range(0, max(instants.size - 1, 1), _CACHE_SIZED):
        block = instants[start : start + _CACHE_SIZED + 1].astype(exact, copy=False)
        with np.errstate(invalid="ignore"):
            steps = (block[1:] - block[:-1]).astype(float, copy=False)
        if not (np.isfinite(block[0]) and np.isfinite(block[-1]) and steps.min(initial=0) >= 0):
            raise ValueError(_fault_in(instants))
        yield steps


def _fault_in(instants: NDArray[Any]) -> str:
    finite = np.isfinite(instants)
    if not finite.all():
        i = int(np.argmin(finite))
        return f"times[{i}] is {instants[i]}. Every instant must be finite: drop that sample and its time."
    i = int(np.argmax(instants[1:] < instants[:-1]))
    return (
        f"times must be sorted, but times[{i + 1}] = {instants[i + 1]} follows {instants[i]}. "
        "Sort the samples by time; if these are gaps, pass their cumulative sum."
    )


def gaps(times: ArrayLike) -> Floats:
    """Check sampling instants and return the N - 1 gaps between them."""
    return np.concatenate(list(gap_blocks(times)))


def samples(z: ArrayLike, n: int | None = None) -> Codes:
    """Check samples and return them coded 0, 1 or ``MISSING``. ``n`` is the length of ``times``."""
    values = reals("z", z)
    if values.ndim == 0:
        raise ValueError("z must be an array of samples with time on its last axis, not a single value.")
    if n is not None and values.shape[-1] != n:
        cure = "Time is the last axis: pass z.T." if n in values.shape else "Give one instant a sample."
        raise ValueError(f"z has {values.shape[-1]} samples a record but times has length {n}. {cure}")
    flat = values.reshape(-1)
    codes = np.empty(flat.size, np.int8)
    for start in range(0, flat.size, _CACHE_SIZED):
        block, coded = flat[start : start + _CACHE_SIZED], codes[start : start + _CACHE_SIZED]
        busy = block == 1
        coded[:] = busy
        if np.count_nonzero(busy) != np.count_nonzero(block != 0):
            other = ~busy & (block != 0)
            wrong = block[other & ~np.isnan(block)]
            if wrong.size:
                raise ValueError(
                    f"z must hold 0 (idle), 1 (busy) or NaN (missing), but holds {wrong[0]}. For power "
                    "levels, pass np.where(np.isnan(levels), np.nan, levels > threshold)."
                )
            coded[other] = MISSING
    return codes.reshape(values.shape)


def plain(array: ArrayLike) -> Value:
    """Return a Python scalar for a zero-dimensional result, and the array otherwise."""
    result = np.asarray(array)
    return result.item() if result.ndim == 0 else result
