"""The coursework on the site: labs without their solutions, and the course pack."""

from pathlib import Path
from typing import Any

import nbformat
from sphinx.application import Sphinx

from . import labs
from .pack import write_pack
from .plain import Plain

PAGE = "chapters/coursework"
"""The page that links to the course pack."""


def is_lab(name: str) -> bool:
    """Whether the page called ``name`` is a lab, which the site shows blank and does not run."""
    return name.startswith(f"{labs.FOLDER}/")


def _read(_app: Sphinx, name: str, source: list[str]) -> None:
    if is_lab(name):
        source[0] = nbformat.writes(labs.unsolved(nbformat.reads(source[0], 4)))


def _drop_launch_buttons(
    _app: Sphinx, name: str, _template: str, context: dict[str, Any], _tree: Any
) -> None:
    """Colab and Binder would open the repository's copy of a lab, which is the solved one."""
    if is_lab(name):
        buttons = context.get("header_buttons", [])
        buttons[:] = [button for button in buttons if button.get("label") != "launch-buttons"]


def _finish(app: Sphinx, error: Exception | None) -> None:
    root, site = Path(app.srcdir), Path(app.outdir)
    # Sphinx has copied each page's source for its download button, and a lab's source is solved.
    for path in labs.sources(root):
        if (download := site / "_sources" / path.relative_to(root)).exists():
            download.unlink()
            nbformat.write(labs.unsolved(Plain(root).notebook(path)), download)
    if error is None and PAGE in app.env.found_docs:
        write_pack(root, site)


def connect(app: Sphinx) -> None:
    app.connect("source-read", _read)
    app.connect("html-page-context", _drop_launch_buttons, priority=900)
    app.connect("build-finished", _finish)
