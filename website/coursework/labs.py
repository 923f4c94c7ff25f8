"""From a solved lab to the student's notebook, and to an nbgrader course."""

import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from .plain import Plain

FOLDER = "chapters/labs"

_CONFIG = """c = get_config()
c.CourseDirectory.course_id = "putraffic"
c.ExecutePreprocessor.timeout = 300  # seconds a cell: the field trials run a student's method many times
"""


def sources(root: Path) -> list[Path]:
    """The solved labs of the book at ``root``."""
    return sorted((root / FOLDER).glob("*.ipynb"))


def assignment(path: Path) -> str:
    """The name under which nbgrader knows a lab: ``lab1`` for ``lab1_hidden_channel.ipynb``."""
    return path.stem.split("_")[0]


def unsolved(notebook: NotebookNode) -> NotebookNode:
    """Cut the solutions and hidden tests by the steps of nbgrader itself, so that it can mark the result."""
    from nbgrader import preprocessors as steps  # here, because it takes a second to import

    for step in (
        steps.LockCells,
        steps.ClearSolutions,
        steps.ClearOutput,
        steps.ClearHiddenTests,
        steps.ClearMarkScheme,
        steps.ComputeChecksums,
    ):
        notebook, _ = step().preprocess(notebook, {})
    return notebook


def nbgrader(course: Path, *arguments: str) -> None:
    """Run nbgrader in ``course``. It looks for alembic on the PATH, so our own scripts go first."""
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")])
    command = [sys.executable, "-m", "nbgrader", *arguments, "--log-level=WARN"]
    subprocess.run(command, cwd=course, env=os.environ | {"PATH": path}, check=True)


def write_course(root: Path, course: Path) -> None:
    """Add the labs to the nbgrader course in the folder ``course``, and generate the students' versions.

    A lab or configuration that is already there is left as it is, since a lecturer may have edited it.
    """
    plain = Plain(root)
    course.mkdir(parents=True, exist_ok=True)
    if not (config := course / "nbgrader_config.py").exists():
        config.write_text(_CONFIG, encoding="utf-8")
    for path in sources(root):
        name = assignment(path)
        source = course / "source" / name / path.name
        if source.exists():
            print(f"Kept {source}. Delete it to take the book's version.")
        else:
            source.parent.mkdir(parents=True, exist_ok=True)
            nbformat.write(plain.notebook(path), source)
        nbgrader(course, "generate_assignment", name, "--force")
        print(f"Hand out {course / 'release' / name / path.name}")
