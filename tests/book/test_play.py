"""A reader can change a chapter's settings, and its prose is still held to the book's own."""

import ast

import pytest
from matplotlib.figure import Figure
from nbformat.v4 import new_code_cell, new_notebook

from putraffic.book import _claims, claims, quoted
from website.notebooks import CHAPTERS, is_claims, read, tags
from website.rerun import invitations, out_of_view, rerun

NUMBERED = sorted(CHAPTERS.glob("[0-9]*.ipynb"))
every_chapter = pytest.mark.parametrize("path", NUMBERED, ids=lambda path: path.stem)
INVITED = [
    pytest.param(path, changes, id=f"{path.stem}-{number}")
    for path in NUMBERED
    for number, changes in enumerate(invitations(read(path)), 1)
]


def lost_lines(run):
    return [(number, lost) for number, figure in enumerate(run.figures, 1) if (lost := out_of_view(figure))]


@every_chapter
def test_the_settings_stand_once_and_in_view(path):
    code = [cell for cell in read(path).cells if cell.cell_type == "code"]
    (settings,) = [cell for cell in code if "settings" in tags(cell)]
    assert tags(settings) == {"settings"}
    names = {
        ast.unparse(line.targets[0])
        for line in ast.parse(settings.source).body
        if isinstance(line, ast.Assign)
    }
    assert "seed" in names
    for cell in code:
        if cell is not settings:
            lines = [line for line in ast.parse(cell.source).body if isinstance(line, ast.Assign)]
            targets = [node for line in lines for target in line.targets for node in ast.walk(target)]
            stored = {
                node.id for node in targets if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
            }
            assert not names & stored, cell.source


@every_chapter
def test_a_chapter_invites_two_or_three_changes(path):
    invited = invitations(read(path))
    assert len(invited) in (2, 3) and all(invited)


@every_chapter
def test_a_chapter_runs_with_another_seed_and_other_traffic(path):
    quick_look = ["EFFORT = 0.1"] * ("EFFORT = " in path.read_text(encoding="utf-8"))
    assert lost_lines(rerun(read(path), ["seed = seed + 7", *quick_look], other=True)) == []


@pytest.mark.parametrize(("path", "changes"), INVITED)
def test_a_chapter_runs_with_each_change_that_it_invites(path, changes):
    assert lost_lines(rerun(read(path), changes, whole=False)) == []


@pytest.mark.parametrize("path", sorted(CHAPTERS.glob("*.ipynb")), ids=lambda path: path.stem)
def test_the_authors_checks_are_out_of_view_and_the_quoted_numbers_are_guarded(path):
    for cell in read(path).cells:
        if cell.cell_type != "code":
            continue
        nodes = list(ast.walk(ast.parse(cell.source)))
        asserted = [ast.unparse(node.test) for node in nodes if isinstance(node, ast.Assert)]
        if any(isinstance(node, ast.Name) and node.id in ("quoted", "claims") for node in nodes):
            assert is_claims(cell) and "remove-cell" in tags(cell), cell.source
        elif "remove-cell" not in tags(cell):
            assert all(test.startswith("check(") for test in asserted), cell.source
            assert "assert_" not in cell.source, cell.source


def test_prose_that_has_drifted_fails_the_build_but_does_not_stop_a_reader(capsys):
    chapter = read(CHAPTERS / "01_model.ipynb")
    with pytest.raises(AssertionError):
        rerun(chapter, other=True, strict=True)
    _claims._say_once.cache_clear()
    capsys.readouterr()
    rerun(chapter, other=True)
    assert capsys.readouterr().out.count("the book's own settings") == 1


def test_claims_are_strict_in_the_tests():
    with pytest.raises(AssertionError, match=r"The text says 0\.13"), claims():
        quoted(0.12, "0.13")


def test_a_reader_sees_no_error_or_warning_from_a_claim_but_can_interrupt_it(monkeypatch, recwarn):
    monkeypatch.delenv(_claims.STRICT)
    exec("with claims(): __import__('numpy').log(0.0); [][3]", {"claims": claims})
    assert not recwarn
    with pytest.raises(KeyboardInterrupt), claims():
        raise KeyboardInterrupt


def test_a_change_reaches_what_the_settings_derive_from_it():
    settings = new_code_cell(
        "import putraffic as pt\nseed = 1\nnext_seed = seed + 1\ntraffic = pt.Traffic(0.3, 0.9)"
    )
    settings.metadata["tags"] = ["settings"]
    names = rerun(new_notebook(cells=[settings]), ["seed = 5"], other=True).names
    assert (names["next_seed"], names["traffic"].u) == (6, pytest.approx(0.6))
    with pytest.raises(ValueError, match="no line `sed = "):
        rerun(new_notebook(cells=[settings]), ["sed = 5"])


def test_a_line_outside_its_axes_is_found():
    ax = (figure := Figure()).subplots()
    ax.plot([0, 1], [0.2, 3], label="partly in view")
    ax.axhline(2, label="bound")
    ax.set(ylim=(0, 1))
    assert out_of_view(figure) == ["bound"]
