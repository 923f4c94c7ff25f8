"""The build's cache and configuration, on books of one small notebook."""

import shutil
import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from run import ROOT
from website.execution import NotebookError, Outputs, fingerprint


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


def test_a_failed_notebook_is_named_and_not_kept(tmp_path):
    page, outputs = write(tmp_path / "page.ipynb", "Text.", "1 / 0"), Outputs(tmp_path / "outputs", "")
    with pytest.raises(NotebookError, match=r"(?s)page\.ipynb failed.*ZeroDivisionError"):
        list(outputs.refresh([page]))
    assert not outputs.has(page)


@pytest.mark.parametrize("address", ["", "https://github.com/OWNER/NAME"])
def test_launch_buttons_need_a_repository_address(tmp_path, address):
    (tmp_path / "chapters").mkdir()
    shutil.copy(ROOT / "chapters/references.bib", tmp_path / "chapters")
    shutil.copytree(ROOT / "website", tmp_path / "website")
    config = (ROOT / "_config.yml").read_text()
    line = next(line for line in config.splitlines() if line.startswith("  url:"))
    (tmp_path / "_config.yml").write_text(config.replace(line, f'  url: "{address}"'))
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: chapters/page\n")
    write(tmp_path / "chapters/page.ipynb", "# Title", "1 + 1")
    jupyter_book = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
    subprocess.run([*jupyter_book, "build", ".", "--warningiserror"], cwd=tmp_path, check=True)

    page = (tmp_path / "_build/html/chapters/page.html").read_text(encoding="utf-8")
    if address:
        assert "colab.research.google.com/github/OWNER/NAME/blob/main/chapters/page.ipynb" in page
        assert "mybinder.org/v2/gh/OWNER/NAME/main?urlpath=lab/tree/chapters/page.ipynb" in page
    else:
        assert not any(host in page for host in ("colab.research", "mybinder", "github.com"))
