"""The search and the glossary lead a reader to the very place, also from the disk."""

import re

import pytest
from playwright.sync_api import expect

from .support import PATIENCE, load, watched


@pytest.mark.parametrize(
    ("query", "place"),
    [
        ("pt.fit_sensor", "api.html#putraffic.fit_sensor"),
        ("Theorem 2", "paper_map.html#"),
        ("false-alarm", "glossary.html#term-False-alarm"),
        ("CRLB", "glossary.html#term-Cram"),
        ("cramer rao bound", "glossary.html#term-Cram"),
        ("MLE", "glossary.html#term-Maximum"),
        ("Pawelczak", "bibliography.html#"),
        ("exercise 2.4", "02_averaging.html#exercise-2-4"),
    ],
)
def test_the_first_result_is_the_place(from_disk, site, query, place):
    visit = from_disk.open(f"{site.as_uri()}/search.html?q={query}")
    assert place in visit.page.locator("ul.search a").first.get_attribute("href")
    assert visit.faults == []


def test_a_result_opens_at_its_passage_with_the_words_marked(browser, address):
    with watched(browser, address) as visit:
        page = visit.page
        page.goto(address + "search.html?q=<b>(*")
        expect(page.locator(".search-summary")).to_contain_text("found")
        page.goto(address + "search.html?q=inspection paradox")
        page.locator("ul.search a").first.click()
        expect(page.locator(":target .highlighted").first).to_have_text("inspection", timeout=PATIENCE)
        load(page)
        expect(page.locator(":target")).to_be_in_viewport()
        assert visit.faults == []


def test_the_glossary_leads_to_sections(site):
    text = (site / "chapters/glossary.html").read_text("utf-8").partition('class="simple glossary"')[2]
    links = re.findall(r'href="(\d\d_\w+\.html#[\w-]+)"', text)
    assert "05_likelihood.html#score-and-information" in links
    assert sum("#ch-" in link for link in links) < len(links) / 10
