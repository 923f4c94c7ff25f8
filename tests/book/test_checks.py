import numpy as np
import pytest

from putraffic.book import Answer, check, checks, quoted, table
from putraffic.book.checks import judge

NUMBER = Answer(lambda: 0.074, mistakes={"Those samples are not independent.": lambda: 0.0725})
PAIR = Answer(lambda: (0.9, 2.1))
FUNCTION = Answer(lambda z: z.mean(), cases=lambda: [(np.array([0.0, 1, 1]),), (np.array([0.0, 1]),)])
WORD = Answer(lambda: "longer")


@pytest.mark.parametrize(
    ("key", "answer"),
    [(NUMBER, 0.0743), (PAIR, np.array([0.9, 2.1])), (FUNCTION, np.mean), (WORD, " Longer")],
)
def test_right_answers_pass(key, answer):
    assert judge(key, answer)


@pytest.mark.parametrize(
    ("key", "answer", "hint"),
    [
        (NUMBER, 0.0725, "not independent"),
        (NUMBER, 0.074**2, "square of"),
        (NUMBER, 0.074**0.5, "square root"),
        (NUMBER, 7.4, "percentage"),
        (NUMBER, 1 / 0.074, "reciprocal"),
        (NUMBER, -0.074, "sign"),
        (NUMBER, 0.076, "close"),
        (NUMBER, 3, "units"),
        (NUMBER, np.nan, "NaN"),
        (NUMBER, "small", "one number"),
        (NUMBER, [0.074, 0.074], "one number"),
        (NUMBER, np.mean, "a value"),
        (NUMBER, ..., "not answered yet"),
        (PAIR, (0.9, ...), "not answered yet"),
        (PAIR, 0.9, "2 numbers"),
        (PAIR, (0.9, 5), "entry 2"),
        (FUNCTION, 0.5, "the function itself"),
        (FUNCTION, lambda z: None, "not answered yet"),
        (FUNCTION, lambda z: z[7], "IndexError"),
        (FUNCTION, np.median, "1 of 2 cases"),
        (WORD, "shorter", "choices"),
    ],
)
def test_wrong_answers_get_a_hint_and_not_the_answer(key, answer, hint):
    verdict = judge(key, answer)
    assert not verdict
    assert hint in verdict.message
    assert not any(secret in verdict.message for secret in ("0.074", "2.1", "longer"))


def test_a_function_that_overwrites_its_argument_does_not_move_the_answer():
    assert not judge(FUNCTION, lambda z: z.fill(0) or 0)


def test_check_prints_its_verdict_and_names_the_exercises_it_knows(monkeypatch, capsys):
    monkeypatch.setattr(checks, "all_answers", lambda: {"2.1": NUMBER})
    assert check("2.1", 0.074)
    assert capsys.readouterr().out == "Exercise 2.1: correct.\n"
    with pytest.raises(ValueError, match=r"one of: 2\.1"):
        check("2.9", 1)


@pytest.mark.parametrize(
    ("text", "inside", "outside"),
    [
        ("0.12", 0.1249, 0.1251),
        ("0.120", 0.1204, 0.1206),
        ("24%", 0.236, 0.234),
        ("5,790", 5790.4, 5788),
        ("−0.3", -0.31, 0.3),
        ("1.5e-3", 0.00154, 0.00156),
        ("7", 7, np.nan),
    ],
)
def test_quoted_holds_the_last_digit(text, inside, outside):
    quoted(inside, text)
    with pytest.raises(AssertionError, match="The text says"):
        quoted(outside, text)


def test_malformed_text_and_rows_are_refused():
    with pytest.raises(ValueError, match="bare number"):
        quoted(3, "3 s")
    with pytest.raises(ValueError, match="2 entries"):
        table(["a", "b"], [(1, 2, 3)])
