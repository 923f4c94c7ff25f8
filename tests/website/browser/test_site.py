"""The built site in real Chromium. Pages come from the table of contents, explorers from the pages."""

import re
from pathlib import Path
from urllib.parse import unquote, urldefrag, urljoin

import nbformat
import pytest
from playwright.sync_api import expect

import putraffic as pt
import run

from .boxes import BOXED, assert_agrees_with_check
from .support import PAGE_BUDGET, PATIENCE, UNFOLD, each, load, watched

PAGES = re.findall(r"(?:root|file): (\S+)", (run.ROOT / "_toc.yml").read_text())
DESKTOP = {"width": 1280, "height": 720}
PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True}

SLIDERS = ".explorer input[type=range]"
AROUND = (
    "box => [box.dataset.exercise, box.previousElementSibling.textContent, box.nextElementSibling.tagName]"
)
BAD_FORMULAS = r"""() => {
    const typeset = [...(window.MathJax?.startup?.document?.math ?? [])];
    const wrong = typeset.filter(formula => formula.typesetRoot.querySelector('mjx-merror, [mathcolor=red]'));
    const text = document.querySelector('article').cloneNode(true);
    text.querySelectorAll('pre, code, script, mjx-container').forEach(element => element.remove());
    const raw = text.textContent.match(/.{0,30}(\$|\\[a-zA-Z(\[]|:::|\{(eq|ref|numref|cite)\}).{0,30}/g);
    return [...wrong.map(formula => formula.math), ...(raw ?? [])];
}"""
WIDE_CODE = """() => [...document.querySelectorAll('article pre, .cell_output .output')]
    .filter(box => box.scrollWidth > box.clientWidth + 1)
    .map(box => box.textContent.split('\\n').sort((a, b) => b.length - a.length)[0])"""
WIDE_BOXES = """() => [...document.querySelectorAll('.answer')]
    .filter(box => box.scrollWidth > box.clientWidth).map(box => box.dataset.exercise)"""
# Formulas and tables of which a part cannot be brought into view, or lies under the equation's number.
CUT_OFF = """() => [...document.querySelectorAll('article mjx-math, article table')].filter(thing => {
    let box = thing.parentElement;
    while (box.matches('article *') && getComputedStyle(box).overflowX === 'visible') box = box.parentElement;
    const inner = thing.getBoundingClientRect(), outer = box.getBoundingClientRect();
    const scrolls = /auto|scroll/.test(getComputedStyle(box).overflowX);
    const number = thing.closest('div.math')?.querySelector('.eqno')?.getBoundingClientRect();
    const covered = number && Math.min(inner.right, outer.right) > number.left + 1;
    const hidden = inner.left < outer.left - 1 || (inner.right > outer.right + 1 && !scrolls);
    return inner.width && (covered || hidden);
}).map(thing => thing.closest('[id]').id + ': ' + thing.parentElement.textContent.slice(0, 40))"""
# The pixels of an explorer's picture at each position of one slider, as short digests. The other sliders
# stand midway, since at an end (no error, say) they may rightly leave this one nothing to change.
PICTURES = """async slider => {
    const explorer = slider.closest('.explorer'), picture = explorer.querySelector('img'), digests = [];
    explorer.querySelectorAll('input').forEach(other => other.value = Math.ceil(other.max / 2));
    const canvas = new OffscreenCanvas(432, 300).getContext('2d', {willReadFrequently: true});
    for (const position of Array(Number(slider.max) + 1).keys()) {
        slider.value = position;
        slider.dispatchEvent(new Event('input', {bubbles: true}));
        await picture.decode();
        canvas.drawImage(picture, 0, 0, 432, 300);
        const pixels = new Int32Array(canvas.getImageData(0, 0, 432, 300).data.buffer);
        digests.push(pixels.reduce((digest, pixel) => (digest * 31 + pixel) | 0, 0));
    }
    return digests;
}"""


@pytest.fixture(scope="module", params=PAGES)
def name(request):
    return request.param


@pytest.fixture(scope="module")
def tab(browser, address):
    with watched(browser, address, viewport=DESKTOP) as visit:
        yield visit


@pytest.fixture(scope="module")
def desktop(tab, address, name):
    """A page served under a sub-path, 1,280 pixels wide. It is loaded once for all its tests."""
    return tab.open(f"{address}{name}.html")


def test_the_first_load_is_light(desktop):
    assert 100_000 < desktop.weight() < PAGE_BUDGET


def test_every_formula_is_rendered(desktop):
    assert desktop.page.evaluate(BAD_FORMULAS) == []


def test_every_picture_loads_and_has_a_text_alternative(desktop):
    found = each(desktop.page, "article img", "picture => picture.decode().then(() => picture.alt)")
    assert [alt for alt in found if not alt or "_images/" in alt] == []


def test_every_link_within_the_site_leads_somewhere(desktop, site, address):
    links = each(desktop.page, "article a[href]", "link => link.href")
    for link in {link for link in links if link.startswith(urljoin(address, "/"))}:
        path, anchor = urldefrag(unquote(link.removeprefix(address)))
        assert (site / path).is_file(), link
        assert not anchor or f'id="{anchor}"' in (site / path).read_text(encoding="utf-8"), link


def test_solutions_are_folded_and_your_turn_cells_absent(desktop):
    page = desktop.page
    assert len(each(page, "details.solution")) == len(each(page, ".exercise"))
    assert not each(page, "details.solution[open], .tag_your-turn")
    assert not each(page, ".tag_solution:not(details.solution *), details.solution .exercise")


def test_every_slider_changes_its_picture(desktop, name):
    source = run.ROOT / f"{name}.ipynb"
    cells = nbformat.read(source, 4).cells if source.exists() else []
    written = sum(len(re.findall(r"(?m)^explore\(", c.source)) for c in cells if c.cell_type == "code")
    assert len(each(desktop.page, ".explorer")) == written
    for slider in desktop.page.query_selector_all(SLIDERS):
        assert len(set(slider.evaluate(PICTURES))) > 1, slider.evaluate("s => s.parentNode.textContent")


def test_explorers_follow_the_keyboard(desktop, address, name):
    page = desktop.page
    page.evaluate(UNFOLD)
    for slider in page.query_selector_all(SLIDERS):
        slider.press("Home")
        page.keyboard.press("ArrowRight")
        value, spoken, shown = slider.evaluate("s => [s.value, s.ariaValueText, s.parentNode.innerText]")
        assert value == "1" and spoken in shown
    texts = each(
        page, ".explorer", "one => [one.querySelector('img').alt, one.querySelector('p').textContent]"
    )
    assert all(alt == caption for alt, caption in texts)
    assert page.url == f"{address}{name}.html"  # the arrow keys did not turn the page


def test_every_answer_box_agrees_with_check(desktop, name):
    exercises = {one for one in BOXED if name.startswith(f"chapters/{one.partition('.')[0].zfill(2)}_")}
    boxes = each(desktop.page, ".answer", AROUND)
    assert sorted(exercise for exercise, _, _ in boxes) == sorted(exercises)
    for exercise, above, below in boxes:
        assert (above.split()[:2], below) == (["Exercise", exercise], "DETAILS")
        assert_agrees_with_check(desktop.page, exercise)


def test_no_code_or_printed_output_scrolls_sideways(desktop):
    desktop.page.evaluate(UNFOLD)
    assert desktop.page.evaluate(WIDE_CODE) == []


def test_a_phones_width_cuts_nothing_off(desktop):
    page = desktop.page
    page.evaluate(UNFOLD)
    try:
        for width in (390, 360):
            page.set_viewport_size({"width": width, "height": 740})
            page.evaluate("document.getAnimations().forEach(slide => slide.finish())")
            assert page.evaluate("document.documentElement.scrollWidth") <= width
            assert page.evaluate(CUT_OFF) == []
            assert page.evaluate(WIDE_BOXES) == []
    finally:
        page.set_viewport_size(DESKTOP)


def test_no_outside_request_and_no_error(desktop):
    assert desktop.faults == []


def test_a_page_weighs_as_much_from_the_cache_and_an_outside_request_is_noticed(browser, address):
    with watched(browser, address) as visit:
        first, again = (visit.open(f"{address}chapters/proofs.html").weight() for _ in range(2))
        assert again == pytest.approx(first, rel=0.01)
        visit.page.evaluate("fetch('/elsewhere').then(response => response.status)")
        assert visit.faults[0].startswith("outside request")


def test_on_a_phone_from_the_disk(browser, site):
    with watched(browser, site.as_uri(), color_scheme="dark", **PHONE) as visit:
        page = visit.page
        load(page, (site / "chapters/02_averaging.html").as_uri())
        page.evaluate(UNFOLD)
        assert page.evaluate(BAD_FORMULAS) == []
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["viewport"]["width"]
        assert page.locator(".explorer").count()
        for explorer in page.locator(".explorer").all():
            slider, picture = explorer.get_by_role("slider").first, explorer.locator("img")
            size, seen = slider.bounding_box(), set()
            assert size["width"] > 200
            for x in (4, size["width"] / 2, size["width"] - 4):
                slider.tap(position={"x": x, "y": size["height"] / 2})
                seen.add(picture.get_attribute("src"))
            assert len(seen) > 1
        assert visit.faults == []


def test_the_contents_open_on_a_phone(browser, address):
    with watched(browser, address, **PHONE) as visit:
        visit.page.goto(address + "index.html")
        visit.page.wait_for_url(f"**/{PAGES[0]}.html")
        visit.page.locator("button.primary-toggle:visible").tap()
        visit.page.locator(f"dialog[open] a[href$='{Path(PAGES[1]).name}.html']").tap()
        visit.page.wait_for_url(f"**/{PAGES[1]}.html")
        assert visit.faults == []


def test_search_quotes_pages_without_latex_and_its_magnifier_covers_no_letter(browser, address):
    with watched(browser, address) as visit:
        page = visit.page
        page.goto(address + "search.html?q=Fisher")
        expect(page.locator("p.search-summary")).to_contain_text("found", timeout=PATIENCE)
        page.wait_for_load_state("networkidle")
        quotes = page.locator("ul.search p.context").all_text_contents()
        assert len(quotes) > 3
        assert [quote for quote in quotes if "\\" in quote] == []
        icon, field = (page.locator(f"main .bd-search > {tag}").bounding_box() for tag in ("i", "input"))
        assert icon["x"] + icon["width"] <= field["x"]
        assert visit.faults == []


def test_the_download_button_saves_the_students_notebook(browser, address):
    with watched(browser, address) as visit:
        page = visit.page
        page.goto(address + "chapters/proofs.html")
        page.get_by_role("button", name="Download this page").click()
        with page.expect_download() as saved:
            page.locator(".btn-download-source-button").click()
        assert saved.value.suggested_filename == "proofs.ipynb"
        text = saved.value.path().read_text(encoding="utf-8")
    assert nbformat.reads(text, 4).cells
    assert "{eq}" not in text


def test_the_api_page_has_every_public_name(site):
    text = (site / "chapters/api.html").read_text(encoding="utf-8")
    assert [name for name in pt.__all__ if f'id="putraffic.{name}"' not in text] == []


def test_the_api_page_takes_no_prose_for_a_type_and_links_every_entry_to_its_definition(browser, address):
    with watched(browser, address) as visit:
        page = visit.page
        page.goto(address + "chapters/api.html")
        fields = page.locator("dl.field-list > dt").all_text_contents()
        names = page.locator("dl.field-list li strong").all_text_contents()
        assert "Type:" not in fields, "a colon in a property's first line makes a type of what comes before"
        assert "mean, mean_se" in names
        assert [name for name in names if not re.fullmatch(r"\w+(, \w+)*", name)] == []
        assert page.locator("dt.sig").count() == page.locator("dt.sig .viewcode-link").count()
        page.locator("[id='putraffic.Plan.curve'] .viewcode-link").click()
        expect(page.locator(":target")).to_contain_text("def curve(")


def test_a_chapters_source_is_a_page_that_links_back_to_its_equations(browser, address):
    with watched(browser, address, **PHONE) as visit:
        page = visit.page
        load(page, address + "chapters/02_averaging.html")
        page.get_by_role("link", name="putraffic/averaging.py").tap()
        expect(page.locator(".source .nf").first).to_have_text("average")
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["viewport"]["width"]
        page.locator(".source").get_by_role("link", name="(2.1)").tap()
        page.wait_for_url("**/02_averaging.html#equation-averaging-estimator")


@pytest.mark.parametrize("screen", [DESKTOP, PHONE["viewport"]], ids=["laptop", "phone"])
def test_the_first_screen_holds_the_puzzle_and_three_ways_on(browser, address, screen):
    with watched(browser, address, viewport=screen) as visit:
        load(visit.page, f"{address}chapters/intro.html")
        expect(visit.page.locator(".explorer").first).to_be_in_viewport(ratio=1)
        expect(visit.page.locator(".ways-on")).to_be_in_viewport(ratio=1)
        assert [visit.page.inner_text(".ways-on").count(way) for way in ("Read", "Run", "Teach")] == [1, 1, 1]


def test_a_notebooks_page_has_a_run_control_for_its_own_copy(desktop, site, name):
    copies = each(desktop.page, ".run", "one => one.dataset.notebook")
    assert len(copies) == (run.ROOT / f"{name}.ipynb").exists()
    assert all((site / "student" / copy).is_file() and Path(copy).stem == Path(name).name for copy in copies)
