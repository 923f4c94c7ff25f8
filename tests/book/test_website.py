"""The build's cache and configuration, on books of one small notebook."""

import re
import shutil
import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from run import ROOT
from website.execution import Outputs, fingerprint


def write(path, text, code):
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    cells = [new_markdown_cell(text), new_code_cell(code)]
    nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)
    return path


def test_outputs_are_kept_until_the_code_or_a_module_changes(tmp_path):
    source = tmp_path / "source"
    source.mkdir()
    (source / "module.py").write_text("value = 1")
    code = "import module; print(module.value)"
    page = write(source / "page.ipynb", "Old text.", code)

    def outputs():
        return Outputs(tmp_path / "outputs", fingerprint(source))

    assert [path for path, _ in outputs().refresh([page])] == [page]
    write(page, "New text.", code)
    assert list(outputs().refresh([page])) == []
    text, cell = outputs().executed(page).cells
    assert (text.source, cell.outputs[0].text) == ("New text.", "1\n")

    assert not outputs().has(write(page, "New text.", code + "; print()"))
    assert outputs().has(write(page, "New text.", code))
    (source / "module.py").write_text("value = 22")
    assert outputs().executed(page).cells[1].outputs[0].text == "22\n"


def build(folder, code, address=""):
    """Build a book of one notebook, as run.py does and with the real configuration."""
    (folder / "chapters").mkdir()
    shutil.copy(ROOT / "chapters/references.bib", folder / "chapters")
    shutil.copy(ROOT / "run.py", folder)
    shutil.copytree(ROOT / "website", folder / "website")
    config = re.sub(r"(?m)^  url:.*", f'  url: "{address}"', (ROOT / "_config.yml").read_text())
    (folder / "_config.yml").write_text(config)
    (folder / "_toc.yml").write_text("format: jb-book\nroot: chapters/page\n")
    write(folder / "chapters/page.ipynb", "# Title", code)
    command = [sys.executable, "-c", "import run, sys; run.PYTHON = sys.executable; run.build()"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def test_an_error_at_a_sliders_far_end_fails_the_build(tmp_path):
    code = """
from putraffic.book import Slider, explore
explore(lambda ax, n: f"{1 / n}", n=Slider("n", [2, 1, 0]))
"""
    done = build(tmp_path, code)
    assert done.returncode != 0
    assert re.search(r"(?s)page\.ipynb failed.*ZeroDivisionError", done.stderr)
    assert not list(tmp_path.glob("_build/outputs/*/*"))


@pytest.mark.parametrize("address", ["", "https://github.com/OWNER/NAME"])
def test_launch_buttons_need_a_repository_address(tmp_path, address):
    done = build(tmp_path, "1 + 1", address)
    assert done.returncode == 0, done.stderr
    page = (tmp_path / "_build/html/chapters/page.html").read_text(encoding="utf-8")
    if address:
        assert "colab.research.google.com/github/OWNER/NAME/blob/main/chapters/page.ipynb" in page
        assert "mybinder.org/v2/gh/OWNER/NAME/main?urlpath=lab/tree/chapters/page.ipynb" in page
    else:
        assert not any(host in page for host in ("colab.research", "mybinder", "github.com"))
