"""Run notebooks on every core, and keep their outputs for as long as nothing behind them changes."""

import hashlib
import json
import os
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from importlib import metadata
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode
from traitlets.config import Config

import putraffic
from putraffic.book._claims import STRICT
from putraffic.book.explorers import FOR_WEBSITE
from putraffic.recordings.datasets import DATASETS, dataset

from .notebooks import for_website

COLLECT_EVERY = 100_000
"""New objects between two garbage collections, in the build's own processes.

Figures and pages make millions of objects. With Python's own 700, a rebuild takes some 8 s longer.
"""

FRAMES = "website.frames:as_html"
"""The function that writes an explorer for the site."""

_HERE = Path(__file__).resolve().parent


class NotebookError(Exception):
    """A notebook raised an error."""


def fingerprint(*folders: Path) -> str:
    """A digest of Python, its packages, the recordings at hand, and all under ``folders`` but the pages."""
    versions = sorted({f"{found.name} {found.version}" for found in metadata.distributions()})
    recordings = [name for name in DATASETS if dataset(name)]  # their checksums fix their contents
    digest = hashlib.sha256(repr([sys.version, versions, recordings]).encode())
    digest.update((_HERE / "frames.py").read_bytes())  # it writes the explorers' outputs
    for folder in folders:
        for path in sorted(folder.rglob("*")):
            name = path.relative_to(folder)
            hidden = any(part.startswith(".") for part in name.parts)
            if path.is_file() and not hidden and path.suffix not in {".pyc", ".ipynb", ".md", ".bib"}:
                digest.update(name.as_posix().encode() + b"\0" + path.read_bytes())
    return digest.hexdigest()


def _code(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


class Outputs:
    """Notebooks' outputs, kept in ``folder`` under a digest of their code and of ``context``.

    A change to the prose alone therefore runs nothing.
    """

    def __init__(self, folder: Path, context: str) -> None:
        self.folder, self.context = folder, context

    def _file(self, path: Path, notebook: NotebookNode) -> Path:
        code = [
            (cell.source, "raises-exception" in cell.metadata.get("tags", [])) for cell in _code(notebook)
        ]
        digest = hashlib.sha256(json.dumps([self.context, code]).encode()).hexdigest()
        return self.folder / path.stem / f"{digest}.json"

    def has(self, path: Path) -> bool:
        """Whether the outputs of the notebook at ``path`` are kept and current."""
        return self._file(path, for_website(nbformat.read(path, 4))).exists()

    def executed(self, path: Path) -> NotebookNode:
        """The site's version of the notebook at ``path`` with its outputs. It runs only if it must."""
        notebook = for_website(nbformat.read(path, 4))
        file = self._file(path, notebook)
        if not file.exists():
            _execute(notebook, path)
            file.parent.mkdir(parents=True, exist_ok=True)
            for old in file.parent.iterdir():
                old.unlink()
            partial = file.with_suffix(".partial")
            partial.write_text(json.dumps([cell.outputs for cell in _code(notebook)]), encoding="utf-8")
            partial.replace(file)
        for cell, outputs in zip(_code(notebook), json.loads(file.read_bytes()), strict=True):
            cell.outputs = nbformat.from_dict(outputs)
        return notebook

    def refresh(self, paths: list[Path]) -> Iterator[tuple[Path, float | NotebookError]]:
        """Run the notebooks that need it, side by side, and yield each with its seconds or its error."""

        def timed(path: Path) -> tuple[Path, float | NotebookError]:
            start = time.perf_counter()
            try:
                self.executed(path)
            except NotebookError as error:
                return path, error
            return path, time.perf_counter() - start

        with ThreadPoolExecutor(min(os.cpu_count() or 1, 8)) as pool:
            yield from pool.map(timed, [path for path in paths if not self.has(path)])


def book_outputs(build: Path, chapters: Path) -> Outputs:
    """The outputs that the site, the PDF and the slides share, in the folder ``build``."""
    return Outputs(build / "outputs", fingerprint(Path(putraffic.__file__).parent, chapters))


def _execute(notebook: NotebookNode, path: Path) -> None:
    one_thread = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
    environment = os.environ | one_thread | {FOR_WEBSITE: FRAMES, STRICT: "1"}
    environment["PYTHONPATH"] = os.pathsep.join(filter(None, [str(_HERE.parent), os.getenv("PYTHONPATH")]))
    config = Config({"KernelManager": {"transport_encryption": "auto"}})
    client = NotebookClient(notebook, config=config, timeout=600, startup_timeout=180, record_timing=False)
    client.extra_arguments = [f"--IPKernelApp.code_to_run=__import__('gc').set_threshold({COLLECT_EVERY})"]
    try:
        client.execute(cwd=str(path.parent), env=environment)
    except CellExecutionError as error:
        raise NotebookError(f"{path.name} failed.\n{error}") from None
    for cell in _code(notebook):
        cell.outputs = [output for output in cell.outputs if not _is_progress_bar(output)]


def _is_progress_bar(output: NotebookNode) -> bool:
    """A long Monte Carlo study redraws one line on standard error, which has no place in a page."""
    return output.get("name") == "stderr" and output.text.startswith("\r") and "\n" not in output.text
