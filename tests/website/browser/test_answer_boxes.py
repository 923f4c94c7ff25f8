"""The answer boxes of the built site, opened as files. `test_site.py` compares each of them with `check`."""

import re
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from ...book.typed_answers import TYPED
from .boxes import BOXED
from .support import watched
from .test_site import PHONE

SUBMIT = """(box, attempts) => attempts.map(attempt => {
    if (typeof attempt === 'string') box.querySelector(`[value=${attempt}]`).click();
    else box.querySelectorAll('input').forEach((field, i) => field.value = attempt[i]);
    box.querySelector('button').click();
    return [box.dataset.right === 'true', box.querySelector('[role=status]').textContent.toLowerCase()];
})"""


@pytest.fixture(scope="module")
def chapter(browser, site):
    """Opens a chapter at a phone's width, with no network and no MathJax."""

    @contextmanager
    def opened(number):
        with watched(browser, site.resolve().as_uri(), offline=True, **PHONE) as visit:
            visit.page.route("**/mathjax/**", lambda route: route.fulfill(body=""))
            visit.page.goto(next(site.resolve().glob(f"chapters/{number:02}_*.html")).as_uri())
            yield visit.page
            assert [fault for fault in visit.faults if fault.startswith(("script", "outside"))] == []

    return opened


def box(page, exercise):
    return page.locator(f'.answer[data-exercise="{exercise}"]')


def test_there_are_boxes_enough_and_one_for_each_typed_answer():
    assert len(BOXED) >= 45
    assert {exercise for exercise, _, _ in TYPED} <= set(BOXED)


def test_a_box_marks_the_fields_that_its_hint_names(chapter):
    with chapter(5) as page:
        for typed, marked in [
            (["28", "70"], [None, "true"]),
            (["55", "28"], ["true"] * 2),
            (["28", "55"], [None] * 2),
        ]:
            box(page, "5.2").evaluate(SUBMIT, [typed])
            assert (
                box(page, "5.2").locator("input").evaluate_all("all => all.map(f => f.ariaInvalid)") == marked
            )


def test_answers_and_ticks_are_remembered_counted_and_cleared(chapter):
    with chapter(2) as page:
        page.on("dialog", lambda question: question.accept())
        count, tick = (
            page.locator(".chapter-progress [role=status]"),
            page.get_by_label("I have done exercise 2.3"),
        )
        total, address = page.locator(".exercise").count(), page.url
        box(page, "2.1").evaluate(SUBMIT, [["0.9"]])
        box(page, "2.2").evaluate(SUBMIT, [["350 s"]])
        tick.check()
        page.reload()
        expect(count).to_have_text(f"2 of {total} done")
        expect(box(page, "2.2").locator("input")).to_have_value("350 s")
        expect(box(page, "2.1").get_by_role("status")).to_contain_text("Not yet")
        page.goto(address.replace("02_averaging", "05_likelihood"))
        expect(page.locator("a[href^='02_'] .progress-count")).to_have_text(f"2 of {total} done")
        box(page, "5.2").evaluate(SUBMIT, [["28", "55"]])
        page.get_by_role("button", name="Clear this chapter").click()
        expect(box(page, "5.2").locator("input").first).to_have_value("")
        expect(page.locator(".progress-count")).to_have_count(1)
        page.get_by_role("button", name="Clear all chapters").click()
        page.goto(address)
        expect(count).to_have_text(f"0 of {total} done")
        expect(tick).not_to_be_checked()


@pytest.mark.parametrize(
    ("script", "note"),
    [
        (
            "Object.defineProperty(window, 'localStorage', {get() { throw Error('blocked') }})",
            "keeps nothing",
        ),
        ("localStorage.setItem('putraffic:answers:02_averaging', '{oops')", "kept in this browser"),
    ],
)
def test_the_boxes_work_with_no_storage_or_spoilt_storage(chapter, script, note):
    with chapter(2) as page:
        page.add_init_script(script)
        page.reload()
        assert box(page, "2.2").evaluate(SUBMIT, [["350"]]) == [[True, "correct."]]
        expect(page.locator(".chapter-progress")).to_contain_text("1 of")
        expect(page.locator(".chapter-progress")).to_contain_text(note)


@pytest.mark.parametrize("exercise", ["2-3", "5-3", "10-2"])
def test_an_exercise_that_needs_code_leads_to_the_notebook(chapter, exercise):
    with chapter(int(exercise.split("-")[0])) as page:
        page.locator(f"#exercise-{exercise} .needs-code a").click()
        expect(page.locator(".run")).to_be_in_viewport()
        assert page.locator(".exercise:not([id])").count() == 0
        assert not re.search(
            r"assert check|: correct\.", " ".join(page.locator(".solution").all_text_contents())
        )


def test_a_box_works_by_keyboard_and_names_its_parts(chapter):
    with chapter(10) as page:
        address = page.url
        numbers = page.get_by_role("group", name="Your answer to exercise 10.1")
        numbers.get_by_role("textbox", name="Least number of samples").focus()
        page.keyboard.type("400\n")
        expect(numbers.get_by_role("textbox", name="Shortest window [s]")).to_be_focused()
        page.keyboard.type("640\n")
        expect(box(page, "10.1").get_by_role("status")).to_have_text("Correct.")
        page.keyboard.type("0")
        expect(box(page, "10.1").get_by_role("status")).to_be_empty()

        choice = box(page, "10.5")
        choice.get_by_role("button", name="Check").press("Enter")
        expect(choice.get_by_role("status")).to_have_text("Choose one first.")
        choice.get_by_role("radio", name="sensor").press("ArrowRight")
        page.keyboard.press("Enter")
        expect(choice.get_by_role("status")).to_have_text("Correct.")
        assert page.url == address
