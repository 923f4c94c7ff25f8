import numpy as np
import pytest

from putraffic.book import Answer, check, checks, quoted, table
from putraffic.book.checks import judge

from .typed_answers import TYPED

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
        (NUMBER, 3, "steps again."),
        (Answer(lambda: 0.074, labels=["Gap [s]"]), 3, "check the units"),
        (NUMBER, 0.07, "at least 2 significant figures"),
        (Answer(lambda: 549, rtol=0), 550, "exact number"),
        (Answer(lambda: (1, 2), {"Give both.": lambda: 1}), 1, "Give both."),
        (PAIR, (5, 2.1), "entry 1"),
        (NUMBER, np.nan, "NaN"),
        (NUMBER, "small", "Type a number"),
        (NUMBER, [0.074, 0.074], "one number"),
        (NUMBER, np.mean, "a value"),
        (NUMBER, ..., "not answered yet"),
        (PAIR, (0.9, ...), "not answered yet"),
        (PAIR, 0.9, "2 numbers"),
        (PAIR, (0.9, 5), "entry 2"),
        (FUNCTION, 0.5, "the function itself"),
        (FUNCTION, lambda z: None, "not answered yet"),
        (FUNCTION, lambda z: print(z.mean()), "It returned nothing."),
        (FUNCTION, lambda z: z.mean() if len(z) > 2 else None, "It returned nothing in some cases."),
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


@pytest.mark.parametrize(
    ("right", "passing", "failing"),
    [
        (0.1449, [0.14, 0.142, 0.149], [0.139, 0.15]),
        (-1234, [-1200, -1260], [-1190, -1300]),
        (285 - 1e-13, [280, 290], [279, 291]),
        (0, [0], [0.001]),
        (np.inf, [np.inf], [1e300]),
    ],
)
def test_two_significant_figures_pass_and_so_does_anything_nearer(right, passing, failing):
    key = Answer(lambda: right)
    assert all(judge(key, answer) for answer in passing)
    assert not any(judge(key, answer) for answer in failing)


@pytest.mark.parametrize(("exercise", "typed", "wanted"), TYPED)
def test_check_reads_what_students_type(exercise, typed, wanted):
    assert wanted in check(exercise, typed[0] if len(typed) == 1 else typed).message


def test_text_and_numbers_may_be_mixed_and_units_are_converted_to_the_label_s():
    key = Answer(lambda: (250, 0.5), labels=["Period [ms]", "Rate [s⁻¹]"])
    assert judge(key, ("0.25 s", 0.5))
    assert judge(key, (250, "30 per minute"))
    assert not judge(key, ("250 s", 0.5))
    assert "2 numbers" in judge(key, "250 ms").message


def test_the_dots_are_no_answer_even_under_a_docstring():
    def stub(z):
        """The fraction of busy samples."""
        ...

    def forgetful(z):
        z = z + 1

    assert "not answered yet" in judge(FUNCTION, stub).message
    assert "returned nothing" in judge(FUNCTION, forgetful).message


def test_a_function_is_not_allowed_to_round():
    assert not judge(Answer(lambda: 0.1449, cases=lambda: [()]), lambda: 0.14)


def test_a_slip_is_named_only_if_it_is_nearer_than_the_truth():
    key = Answer(lambda: 1.1, {"A slip.": lambda: 1.14}, rtol=0.001)  # the slip, rounded, is the truth
    assert "A slip." not in judge(key, 1.115).message
    assert "A slip." in judge(key, 1.125).message


@pytest.mark.parametrize(
    ("exercise", "answer"),
    [("2.1", 0.34), ("1.4", 0.14), ("1.6", 0.07), ("5.2", (28, 55)), ("3.2", (0.69, 1.1, 0.47))],
)
def test_answers_from_a_calculator_pass(exercise, answer):
    assert check(exercise, answer)


@pytest.mark.parametrize(("exercise", "answer"), [("5.6", 0.16), ("3.4", (14, 13)), ("3.6", (8, 1.03))])
def test_too_few_digits_are_not_blamed_on_a_slip(exercise, answer):
    assert "too rough" in check(exercise, answer).message


@pytest.mark.parametrize(("exercise", "answer"), [("2.5", 0.8), ("3.1", (7, 7))])
def test_a_pure_number_has_no_units_to_check(exercise, answer):
    assert check(exercise, answer).message == "not yet. Go through the steps again."


def test_a_function_that_overwrites_its_argument_does_not_move_the_answer():
    assert not judge(FUNCTION, lambda z: z.fill(0) or 0)


def test_check_prints_its_verdict_and_names_the_exercises_it_knows(monkeypatch, capsys):
    monkeypatch.setattr(checks, "all_answers", lambda chapter="": {"2.1": NUMBER})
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
