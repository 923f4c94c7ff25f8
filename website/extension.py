"""The Sphinx extension: it hands Sphinx the executed notebooks and adds the book's style and script."""

from pathlib import Path
from typing import Any

import nbformat
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.errors import SphinxError
from sphinx.util import logging

import putraffic

from .execution import NotebookError, Outputs, fingerprint

_HERE = Path(__file__).parent
_log = logging.getLogger(__name__)


class _Pages:
    """Runs the notebooks before Sphinx reads them."""

    def __init__(self, app: Sphinx) -> None:
        context = fingerprint(Path(putraffic.__file__).parent, Path(app.srcdir) / "chapters")
        self.outputs = Outputs(Path(app.outdir).parent / "outputs", context)

    def run(self, app: Sphinx, env: BuildEnvironment, *_changes: Any) -> list[str]:
        """Run what is out of date, and name the pages that Sphinx must therefore read again."""
        sources = {Path(env.doc2path(name)): name for name in sorted(env.found_docs)}
        try:
            for path, seconds in self.outputs.refresh([path for path in sources if path.suffix == ".ipynb"]):
                _log.info(f"ran {path.name} in {seconds:.0f} s")
        except NotebookError as error:
            raise SphinxError(str(error)) from None
        return list(sources.values())

    def read(self, app: Sphinx, name: str, source: list[str]) -> None:
        path = Path(app.env.doc2path(name))
        if path.suffix == ".ipynb":
            source[0] = nbformat.writes(self.outputs.executed(path))


def _drop_thebe(app: Sphinx, _name: str, _template: str, context: dict[str, Any], _tree: Any) -> None:
    """Jupyter Book loads sphinx-thebe even when it is off, and its script is then declared twice."""
    for key in ("script_files", "css_files"):
        context[key][:] = [
            asset
            for asset in context[key]
            if "thebe" not in f"{asset.filename} {asset.attributes.get('body', '')}".lower()
        ]


def setup(app: Sphinx) -> dict[str, Any]:
    pages = _Pages(app)
    app.connect("config-inited", lambda _, config: config.html_static_path.append(str(_HERE / "static")))
    app.connect("env-get-outdated", pages.run)
    app.connect("source-read", pages.read)
    app.connect("html-page-context", _drop_thebe, priority=900)
    app.add_css_file("book.css")
    app.add_js_file("explorer.js")
    return {"parallel_read_safe": True, "parallel_write_safe": True}
