"""The decks of the built site, in Chromium."""

import re
import statistics

import pytest

from website.notebooks import CHAPTERS

from .support import load, watched

DECKS = [path.stem for path in sorted(CHAPTERS.glob("[0-9]*.ipynb"))]
OVERFLOWS = """() => Reveal.getSlides().flatMap((slide, number) => {
    Reveal.slide(number, 0, 99);
    const outside = (part, frame) => {
        const [a, b] = [part, frame].map((element) => element.getBoundingClientRect());
        return a.width
            && Math.max(b.left - a.left, a.right - b.right, b.top - a.top, a.bottom - b.bottom) > 2;
    };
    const frame = slide.querySelector(".body") ?? slide.firstElementChild;
    const parts = frame.querySelectorAll("p, li, img, label, table, pre, code, mjx-math, mjx-table");
    const faults = [...parts].filter((part) => outside(part, frame)).map((part) => part.tagName);
    if (outside(slide.firstElementChild, document.documentElement)) faults.push("the slide itself");
    if (slide.querySelector("mjx-merror")) faults.push("a formula that is not valid");
    return faults.length ? [`${slide.querySelector("h1, h2").textContent}: ${[...new Set(faults)]}`] : [];
})"""
WORDS = """() => Reveal.getSlides().slice(1).map((slide) => {
    const copy = slide.querySelector(".page").cloneNode(true);
    copy.querySelectorAll("script, mjx-container, pre").forEach((part) => part.remove());
    return copy.textContent.match(/[A-Za-z’']{2,}/g).length;
})"""


@pytest.mark.parametrize("name", DECKS)
def test_a_deck_opens_from_disk_and_each_slide_fits_the_screen_in_few_words(from_disk, site, name):
    assert f'href="../slides/{name}.html"' in (site / "chapters" / f"{name}.html").read_text("utf-8")
    page = from_disk.open((site / "slides" / f"{name}.html").as_uri()).page
    for width, height in (1024, 768), (1280, 720):
        page.set_viewport_size({"width": width, "height": height})
        page.evaluate("Reveal.layout()")
        assert page.evaluate(OVERFLOWS) == []
    words = page.evaluate(WORDS)
    assert len(words) >= 12 and statistics.median(words) < 60
    assert page.locator(".explorer").count() and page.locator(".option.right").count()
    assert not re.search(r"\{\{|\{[a-z]+\}|\$", " ".join(page.locator(".words, h2").all_text_contents()))
    assert from_disk.faults == []


@pytest.fixture
def deck(browser, address):
    with watched(browser, address, viewport={"width": 1280, "height": 720}) as visit:
        load(visit.page, f"{address}slides/02_averaging.html")
        yield visit.page
    assert visit.faults == []


def go_to(deck, selector):
    find = "selector => Reveal.getSlides().findIndex((slide) => slide.querySelector(selector))"
    deck.evaluate("number => Reveal.slide(number)", number := deck.evaluate(find, selector))
    return number


def test_a_slider_moves_without_turning_the_slide_and_a_clicker_still_turns_it(deck):
    number = go_to(deck, ".explorer")
    slider, picture = deck.locator(".present input").first, deck.locator(".present img")
    before = picture.get_attribute("src")
    slider.focus()
    deck.keyboard.press("ArrowRight")
    moved = picture.get_attribute("src")
    slider.click(position={"x": slider.bounding_box()["width"] - 3, "y": 10})
    assert len({before, moved, picture.get_attribute("src")}) == 3
    assert deck.evaluate("Reveal.getIndices().h") == number
    for _ in range(1 + deck.locator(".present .fragment").count()):
        deck.keyboard.press("PageDown")
    assert deck.evaluate("Reveal.getIndices().h") == number + 1


@pytest.mark.parametrize("step", ["mjx-math .step-1", ".option.right"])
def test_a_derivations_next_line_and_a_votes_answer_wait_for_a_key(deck, step):
    go_to(deck, step)
    assert deck.locator(f".present {step}.visible").count() == 0
    deck.keyboard.press("ArrowRight")
    assert deck.locator(f".present {step}.visible").count() == deck.locator(f".present {step}").count() > 0


def test_the_speakers_window_shows_the_notes(deck):
    with deck.expect_popup() as opened:
        deck.keyboard.press("s")
    opened.value.get_by_text("This deck is planned for").wait_for()
    assert "minutes" in opened.value.locator(".speaker-controls-notes").inner_text()


def test_a_deck_prints_a_page_for_each_slide(deck):
    slides = deck.evaluate("Reveal.getTotalSlides()")
    load(deck, deck.url.partition("#")[0] + "?print-pdf")
    deck.locator(".pdf-page").first.wait_for()
    assert len(re.findall(rb"/Type /Page\b", deck.pdf(prefer_css_page_size=True))) == slides


def test_the_marks_reach_no_readers_page_or_notebook(site):
    files = [*site.glob("chapters/*.html"), *site.glob("student/**/*.ipynb"), site / "passages.js"]
    assert len(files) > 2 * len(DECKS)
    assert [
        file.name for file in files if re.search(r"Notes \(\d+ min|\{\{formula", file.read_text("utf-8"))
    ] == []
