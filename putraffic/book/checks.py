"""Self-checks for the exercises: they say what looks wrong and keep the answer to themselves."""

import copy
import dis
import importlib
import pkgutil
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from .._support.checks import Floats
from . import _typed, answers
from .rules import (
    CORRECT,
    Rule,
    Tolerance,
    common_slips,
    partial_rules,
    rounding_rules,
    slip_rules,
    swap_rules,
)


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
        An answer passes within ``atol + rtol * abs(right)``. With ``rtol=0`` it is an exact count.
    figures
        The right answer also passes when rounded to this many significant figures, as does anything nearer.
        This does not apply to counts or to functions.
    labels
        The name of each number in the site's answer box, with its unit, if it has one, in square brackets.

    Examples
    --------
    >>> Answer(lambda: 1 / 0.9, {"That is the rate.": lambda: 0.9}, labels=["Mean off-time [s]"]).figures
    2
    """

    right: Callable[..., Any]
    mistakes: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    cases: Callable[[], Iterable[Sequence[Any]]] | None = None
    rtol: float = 0.01
    atol: float = 1e-12
    figures: int = 2
    labels: Sequence[str] = ()


@dataclass(frozen=True)
class Verdict:
    """What a check found. True if the answer is right."""

    right: bool
    message: str

    def __bool__(self) -> bool:
        return self.right

    def _ipython_display_(self) -> None:
        """Show nothing at the end of a cell: the message is already printed."""


def all_answers(chapter: str = "") -> dict[str, Answer]:
    """Every exercise that has a self-check, by its number. With ``chapter``, only its module is loaded."""
    return {
        exercise: answer
        for module in pkgutil.iter_modules(answers.__path__)
        if not chapter or module.name == f"ch{chapter:0>2}"
        for exercise, answer in importlib.import_module(f"{answers.__name__}.{module.name}").ANSWERS.items()
    }


def check(exercise: str, answer: Any) -> Verdict:
    """Print whether ``answer`` solves the exercise numbered ``exercise``, and if not, what looks wrong.

    A number may also be given as text, as in the site's answer boxes: ``"350 s"``, ``"29%"`` or ``"pi/2"``.
    """
    if not (key := all_answers(str(exercise).partition(".")[0]).get(exercise)):
        raise ValueError(
            f"exercise {exercise!r} has no self-check. Give its number as text, one of: "
            f"{', '.join(all_answers())}."
        )
    verdict = judge(key, answer)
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
    if any(result is None for result in given) and not _is_stub(answer):
        which = "" if all(result is None for result in given) else " in some cases"
        return worded(
            f"It returned nothing{which}. Your function must return its result: printing is not enough."
        )
    if any(map(_is_blank, given)):
        return blank
    right = results(key.right)
    mistakes = {hint: results(mistake) for hint, mistake in key.mistakes.items()}
    compare = _compare_numbers if key.cases else _compare_typed
    if isinstance(right[0], str):
        compare = _compare_words
    return worded(compare(key, given, right, mistakes))


def worded(message: str) -> Verdict:
    """The verdict that a rule's message stands for."""
    return Verdict(True, message) if message == CORRECT else Verdict(False, f"not yet. {message}")


def rules(key: Answer, right: Floats, mistakes: Mapping[str, Floats]) -> list[Rule]:
    """The rules for ``key``, given the values of its right answer and its mistakes. The first is the pass."""
    tolerance = _tolerance(key)
    passing = tolerance.around(right, CORRECT)
    likely = slip_rules(right, mistakes, tolerance)
    units = any(label.endswith("]") for label in key.labels)
    common = slip_rules(right, common_slips(right, units=units), tolerance)
    if key.cases:
        return [passing, *likely, *common]
    close = "That is close. Keep more digits along the way, and go through the steps again."
    names = [f"“{label.partition(' [')[0]}”" for label in key.labels] if len(key.labels) == right.size else []
    anything = np.full(right.size, np.inf)
    return [
        passing,
        # Two mistakes may round alike, so one that is matched without rounding comes first.
        *slip_rules(right, mistakes, replace(tolerance, figures=None)),
        *likely,
        *rounding_rules(right, tolerance.figures),
        *swap_rules(right, names, tolerance),
        *common,
        *partial_rules(passing, names),
        Tolerance(0.05, 0, None).around(right, close),
        Rule(-anything, anything, f"Go through the steps again{', and check the units' if units else ''}."),
    ]


def _tolerance(key: Answer) -> Tolerance:
    return Tolerance(key.rtol, key.atol, None if key.cases or key.rtol == 0 else key.figures)


def _is_blank(answer: Any) -> bool:
    if isinstance(answer, tuple | list):
        return any(map(_is_blank, answer))
    return answer is ... or answer is None


def _is_stub(function: Any) -> bool:
    """Whether the function's body is still the dots, which do nothing."""
    idle = ("RESUME", "NOP", "LOAD_CONST", "RETURN")
    code = getattr(function, "__code__", None)
    return code is not None and all(step.opname.startswith(idle) for step in dis.get_instructions(code))


def _numbers(value: Any) -> Any:
    """``value`` as an array of floats, or None if it is not made of numbers."""
    try:
        return None if isinstance(value, str) else np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        return None


def _flat(results: list[Any]) -> Floats:
    return np.concatenate([np.ravel(result) for result in results], dtype=float)


def _compare_words(key: Answer, given: list[Any], right: list[Any], mistakes: dict[str, list[Any]]) -> str:
    words = [word.strip().casefold() if isinstance(word, str) else None for word in given]
    for message, wanted in {CORRECT: right, **mistakes}.items():
        if words == [word.casefold() for word in wanted]:
            return message
    return "Give one of the choices that the exercise offers, in quotes, and think again about which."


def _compare_typed(key: Answer, given: list[Any], right: list[Any], mistakes: dict[str, list[Any]]) -> str:
    """Compare numbers, any of which may be text."""
    several = isinstance(given[0], tuple | list)
    entries = list(given[0]) if several else [given[0]]
    texts = [entry for entry in entries if isinstance(entry, str)]
    if texts and len(entries) == np.size(right[0]):
        fields = map(_typed.field, key.labels or [""] * len(entries))
        try:
            entries = [
                _typed.number(entry, wanted) if isinstance(entry, str) else entry
                for entry, wanted in zip(entries, fields, strict=False)
            ]
        except ValueError as error:
            return str(error)
        given = [entries if several else entries[0]]
    message = _compare_numbers(key, given, right, mistakes)
    return message if message == CORRECT else message + _typed.comma_question(texts)


def _compare_numbers(key: Answer, given: list[Any], right: list[Any], mistakes: dict[str, list[Any]]) -> str:
    given, right = [_numbers(value) for value in given], [_numbers(value) for value in right]
    for hint, wrong in mistakes.items():  # a mistake may have another shape than the right answer
        shapes = [np.shape(value) for value in wrong]
        alike = [getattr(one, "shape", None) for one in given] == shapes != [other.shape for other in right]
        if alike and _tolerance(key).around(_flat(wrong), hint).fits(_flat(given)):
            return hint
    for one, other in zip(given, right, strict=True):
        if one is None or one.shape != other.shape:
            form = f"an array of shape {other.shape}" if other.ndim > 1 else f"{other.size} numbers"
            return f"The result should be {form if other.ndim else 'one number'}."
        if (np.isnan(one) & ~np.isnan(other)).any():
            return "The result holds NaN. Look for 0/0, or the root or logarithm of a negative number."
    for rule in rules(key, _flat(right), {hint: _flat(wrong) for hint, wrong in mistakes.items()}):
        if rule.fits(_flat(given)):
            return rule.message
    passed = sum(
        _tolerance(key).around(other.ravel(), CORRECT).fits(one.ravel())
        for one, other in zip(given, right, strict=True)
    )
    return f"Your function is right in {passed} of {len(right)} cases. Try one small enough to do by hand."
