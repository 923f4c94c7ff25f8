"""Self-checks for the exercises: they say what looks wrong and keep the answer to themselves."""

import copy
import importlib
import pkgutil
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np

from . import answers

_SLIPS: dict[str, Callable[[Any], Any]] = {
    "That is the square of what was asked for. A variance or an MSE in place of its root?": np.square,
    "That is the square root of what was asked for. An RMS error in place of a variance?": np.sqrt,
    "That looks like a percentage. Give a plain fraction.": lambda right: right * 100,
    "That is 100 times too small. Was a percentage asked for?": lambda right: right / 100,
    "That is the reciprocal of what was asked for. A rate for a mean time, or a ratio upside down?": (
        np.reciprocal
    ),
    "The size is right but the sign is not.": np.negative,
}


@dataclass(frozen=True)
class Answer:
    """The right answer to one exercise, and the likely wrong ones. Nothing is computed until a check.

    Attributes
    ----------
    right
        Returns the answer: a number, a flat tuple or array of numbers, or a word.
    mistakes
        For each hint, a function like ``right`` that returns the wrong answer that earns it.
    cases
        For an exercise that asks for a function: returns the argument tuples to try it on. ``right`` and
        the mistakes then take those arguments.
    rtol, atol
        An answer passes within ``atol + rtol * abs(right)``.
    """

    right: Callable[..., Any]
    mistakes: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    cases: Callable[[], Iterable[Sequence[Any]]] | None = None
    rtol: float = 0.01
    atol: float = 1e-12


@dataclass(frozen=True)
class Verdict:
    """What a check found. True if the answer is right."""

    right: bool
    message: str

    def __bool__(self) -> bool:
        return self.right

    def _ipython_display_(self) -> None:
        """Show nothing at the end of a cell: the message is already printed."""


@cache
def all_answers() -> dict[str, Answer]:
    """Every exercise that has a self-check, by its number."""
    return {
        exercise: answer
        for module in pkgutil.iter_modules(answers.__path__)
        for exercise, answer in importlib.import_module(f"{answers.__name__}.{module.name}").ANSWERS.items()
    }


def check(exercise: str, answer: Any) -> Verdict:
    """Print whether ``answer`` solves the exercise numbered ``exercise``, and if not, what looks wrong."""
    if exercise not in all_answers():
        raise ValueError(
            f"exercise {exercise!r} has no self-check. Give its number as text, one of: "
            f"{', '.join(all_answers())}."
        )
    verdict = judge(all_answers()[exercise], answer)
    print(f"Exercise {exercise}: {verdict.message}")
    return verdict


def judge(key: Answer, answer: Any) -> Verdict:
    """Compare ``answer`` with ``key``, silently."""
    blank = Verdict(False, "not answered yet. Put your answer in place of the dots and run the cell again.")
    if _is_blank(answer):
        return blank
    if callable(answer) != (key.cases is not None):
        wanted = "the function itself, with no brackets after its name" if key.cases else "a value"
        return Verdict(False, f"not yet. Pass {wanted}.")
    cases = list(key.cases()) if key.cases else [()]

    def results(function: Callable[..., Any]) -> list[Any]:
        return [function(*copy.deepcopy(case)) for case in cases]

    try:
        given = results(answer) if key.cases else [answer]
    except Exception as error:
        return Verdict(False, f"not yet. Your function raised {type(error).__name__}: {error}")
    if any(map(_is_blank, given)):
        return blank
    right = results(key.right)
    if _agree(key, given, right):
        return Verdict(True, "correct.")
    for hint, mistake in key.mistakes.items():
        if _agree(key, given, results(mistake)):
            return Verdict(False, f"not yet. {hint}")
    return Verdict(False, f"not yet. {_general_hint(key, given, right)}")


def _is_blank(answer: Any) -> bool:
    if isinstance(answer, tuple | list):
        return any(map(_is_blank, answer))
    return answer is ... or answer is None


def _numbers(value: Any) -> Any:
    """``value`` as an array of floats, or None if it is not made of numbers."""
    try:
        return None if isinstance(value, str) else np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        return None


def _agree(key: Answer, given: list[Any], wanted: list[Any]) -> bool:
    def same(one: Any, other: Any) -> bool:
        if isinstance(other, str):
            return isinstance(one, str) and one.strip().casefold() == other.casefold()
        one, other = _numbers(one), _numbers(other)
        return (
            one is not None
            and one.shape == other.shape
            and np.allclose(one, other, key.rtol, key.atol, equal_nan=True)
        )

    return all(map(same, given, wanted))


def _general_hint(key: Answer, given: list[Any], right: list[Any]) -> str:
    if isinstance(right[0], str):
        return "Give one of the choices that the exercise offers, in quotes, and think again about which."
    given, right = [_numbers(value) for value in given], [_numbers(value) for value in right]
    for one, other in zip(given, right, strict=True):
        if one is None or one.shape != other.shape:
            form = f"an array of shape {other.shape}" if other.ndim > 1 else f"{other.size} numbers"
            return f"The result should be {form if other.ndim else 'one number'}."
        if np.isnan(one).any() and not np.isnan(other).any():
            return "The result holds NaN. Look for 0/0, or the root or logarithm of a negative number."
    for hint, slip in _SLIPS.items():
        with np.errstate(all="ignore"):
            if _agree(key, given, [slip(value) for value in right]):
                return hint
    if key.cases:
        passed = sum(_agree(key, [one], [other]) for one, other in zip(given, right, strict=True))
        return (
            f"Your function is right in {passed} of {len(right)} cases. Try one small enough to do by hand."
        )
    close = np.isclose(given[0], right[0], key.rtol, key.atol)
    if close.ndim == 1 and close.any():
        return f"Part of it is right. Look again at entry {np.argmin(close) + 1}, counting from 1."
    if np.allclose(given[0], right[0], 0.05, 0):
        return "That is close. Keep more digits along the way, and look for an N in place of N − 1."
    return "Go through the steps again, and check the units."
