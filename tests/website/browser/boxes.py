"""Fill in a page's answer boxes, and compare what they say with `check`."""

from dataclasses import replace

import numpy as np

from putraffic.book.checks import all_answers, judge
from putraffic.book.rules import rounded

from ...book.typed_answers import TYPED

BOXED = {exercise: key for exercise, key in all_answers().items() if not key.cases}

# A click or a change of focus would lay the whole page out again for every attempt.
_IN_BULK = """([exercise, attempts]) => {
    const box = document.querySelector(`.answer[data-exercise="${exercise}"]`);
    box.querySelectorAll('input').forEach(field => field.focus = () => {});
    return attempts.map(attempt => {
        if (typeof attempt === 'string') box.elements.choice.value = attempt;
        else box.querySelectorAll('input').forEach((field, i) => field.value = attempt[i]);
        box.dispatchEvent(new Event('submit', {cancelable: true}));
        return [box.dataset.right === 'true', box.querySelector('[role=status]').textContent.toLowerCase()];
    });
}"""


def computed_once(key):
    def constant(function):
        value = function()
        return lambda: value

    mistakes = {hint: constant(mistake) for hint, mistake in key.mistakes.items()}
    return replace(key, right=constant(key.right), mistakes=mistakes)


def attempts(key):
    """The right answer and each mistake, exact and rounded, and wrong answers of every other kind."""
    listed = [function() for function in (key.right, *key.mistakes.values())]
    if isinstance(listed[0], str):
        return listed
    listed = [np.ravel(values).astype(float) for values in listed]
    right = listed[0]
    tried = listed + [rounded(values, figures) for values in listed for figures in (1, 2, 3)]
    tried += [right * factor for factor in (-1, 0, 0.01, 0.96, 0.991, 1.011, 1.03, 100)]
    tried += [right**2, 1 / right, 3.7 * right + 11, *(right + 11 * np.eye(right.size))]
    return [values.tolist() for values in tried]


def assert_agrees_with_check(page, exercise):
    """On numbers of every kind, and on what a student might type."""
    key = computed_once(BOXED[exercise])
    tried, typed = attempts(key), [text for name, text, _ in TYPED if name == exercise]
    said = page.evaluate(_IN_BULK, [exercise, tried + typed])
    for attempt, (right, shown) in zip(tried + typed, said, strict=True):
        verdict = judge(key, attempt[0] if len(key.labels) == 1 else attempt)
        message = verdict.message.replace("_", "").lower()
        allowed = (message, message.removeprefix("not yet. ")) if attempt in typed else (message,)
        assert right == verdict.right and shown in allowed, (exercise, attempt)
    assert {right for right, _ in said} == {True, False}
