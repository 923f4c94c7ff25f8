"""Set up an environment in .venv, then:

python run.py               build the book and serve it on this machine, where a click runs a chapter
python run.py build         build it into _build/html
python run.py pdf           typeset it as one PDF
python run.py check         lint and run the quick tests, in about a minute
python run.py test [ARGS]   lint, check types, build and run every test; with ARGS, run pytest ARGS alone
python run.py lab [ARGS]    open your own copies of the chapters in JupyterLab; with --sources, the book's
python run.py course DIR    write the labs as an nbgrader course, and the course pack, into DIR
python run.py mark COURSE HANDINS [ARGS]
                            mark the zip or folder HANDINS; --gradebook FILE fills in the platform's sheet
python run.py quiz DIR --seed TEXT [ARGS]
                            write homework for Moodle, for Canvas and on paper into DIR (see quiz --help)
python run.py bench [PART]  measure speed and memory beside other tools (the parts are in docs/performance.md)

Each installs what it needs on first use (docs/installing.md).
"""

from __future__ import annotations  # so that an old Python gets as far as being told so

import hashlib
import inspect
import os
import shutil
import signal
import subprocess
import sys
import venv
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
SITE = ROOT / "_build" / "html"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

# The files in requirements/ that a verb needs besides build.txt.
NEEDS = {
    "serve": ["lab"],
    "lab": ["lab"],
    "course": ["lab"],
    "bench": ["bench"],
    "check": ["test"],
    "test": ["lab", "bench", "test", "colab"],
}
QUICK = ("tests/maths", "tests/fast", "tests/field", "tests/project", "putraffic", "-m", "not slow")
ON_EVERY_CORE = ("--numprocesses=auto", "--maxprocesses=8", "--dist=loadfile", "--no-loadscope-reorder")
# Python compiles a module when it is first imported. Where it may not keep the result, pip has to do it.
COMPILE = "--compile" if sys.dont_write_bytecode else "--no-compile"
INSTALL = ("-m", "pip", "install", "--quiet", "--disable-pip-version-check", COMPILE, "--no-deps")
BATCH = 16  # packages between two lines of progress


def python(*arguments: str, **variables: str) -> None:
    """Run the environment's Python in the checkout, and stop if it fails."""
    environment = os.environ | {"PYTHONUTF8": "1"} | variables
    if status := subprocess.call([str(PYTHON), *arguments], cwd=ROOT, env=environment):
        sys.exit(status)


def once(name: str, inputs: bytes, step: Callable[[], None]) -> None:
    """Take ``step``, unless it has been taken to its end in this environment with these very ``inputs``."""
    stamp, digest = VENV / f"installed-{name}", hashlib.sha256(inputs).hexdigest()
    if not (stamp.exists() and stamp.read_text() == digest):
        stamp.unlink(missing_ok=True)
        step()
        stamp.write_text(digest)


def create_environment() -> None:
    print("Making an environment in .venv. The first run takes a few minutes.", flush=True)
    for stamp in VENV.glob("installed-*"):
        stamp.unlink()
    try:
        venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
    except subprocess.CalledProcessError:
        sys.exit("This Python could not put pip in .venv. On Debian or Ubuntu, install python3-venv first.")


def install(file: Path) -> None:
    """Install the pins in ``file`` a batch at a time, saying how far it is."""
    pins = [line for line in file.read_text("utf-8").splitlines() if line and not line.startswith("#")]
    apart = ["--upgrade", "--target", str(VENV / "colab")] if file.stem == "colab" else []
    print(f"Installing requirements/{file.name} into .venv:", flush=True)
    for done in range(0, len(pins), BATCH):
        batch = pins[done : done + BATCH]
        first, last = (pin.partition("==")[0] for pin in (batch[0], batch[-1]))
        print(f"  {done / len(pins):4.0%} done; now {first} to {last}", flush=True)
        python(*INSTALL, *apart, *batch)


def set_up(*groups: str) -> None:
    """Install the package, the pins for building and those of ``groups``, where they are not there yet."""
    if not (PYTHON.exists() and any(PYTHON.parent.glob("pip*"))):
        create_environment()
    for group in ("build", *groups):
        file = ROOT / "requirements" / f"{group}.txt"
        once(group, file.read_bytes(), partial(install, file))
    project = (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)  # a checkout that has moved installs again
    once("putraffic", project, partial(python, *INSTALL, "--no-build-isolation", "--editable", "."))
    if sys.dont_write_bytecode:  # pip leaves an editable package as it is
        python("-m", "compileall", "-qq", "putraffic", "website")


def build() -> None:
    """Build the site afresh, with warnings as errors. Notebooks whose outputs are current do not run."""
    print("Building the book. The first build runs every notebook, and names each as it ends.", flush=True)
    shutil.rmtree(SITE, ignore_errors=True)
    jupyter_book = "from jupyter_book.cli.main import main; main()"
    python("-c", jupyter_book, "build", ".", "--all", "--warningiserror", "--keep-going")


def pdf(*arguments: str) -> None:
    python("-m", "website.pdf", *arguments)


def jupyter(*arguments: str) -> None:
    """Run a Jupyter server. Ctrl+C is left to it, so that it shuts its kernels down, and it ends if we do."""
    interrupt = signal.signal(signal.SIGINT, lambda *_: None)
    terminate = signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    try:
        python("-m", *arguments)
    finally:
        signal.signal(signal.SIGINT, interrupt)
        signal.signal(signal.SIGTERM, terminate)


def serve() -> None:
    build()
    jupyter("website.reader", "serve")


def lint() -> None:
    python("-m", "ruff", "check")
    python("-m", "ruff", "format", "--check")


def check() -> None:
    lint()
    python("-m", "pytest", "--quiet", *ON_EVERY_CORE, *QUICK, OMP_NUM_THREADS="1")


def test(*arguments: str) -> None:
    if arguments:
        return python("-m", "pytest", *arguments)
    lint()
    with ThreadPoolExecutor() as pool:  # mypy uses one core, and so does much of the build
        types = pool.submit(python, "-m", "mypy")
        build()
        types.result()
    python("-m", "pytest", *ON_EVERY_CORE, PUTRAFFIC_SITE=str(SITE), OMP_NUM_THREADS="1")


def lab(*arguments: str) -> None:
    if "--sources" in arguments:
        jupyter("jupyterlab", "chapters", *(given for given in arguments if given != "--sources"))
    else:
        jupyter("website.reader", "lab", *arguments)


def course(folder: str) -> None:
    python("-m", "website.coursework", str(Path(folder).resolve()))


def mark(course: str, handins: str, *arguments: str) -> None:
    folders = (str(Path(folder).resolve()) for folder in (course, handins))
    python("-m", "website.coursework.mark", *folders, *arguments, PUTRAFFIC_TYPED_IN=str(Path.cwd()))


def quiz(*arguments: str) -> None:
    python("-m", "website.quiz", *arguments, PUTRAFFIC_TYPED_IN=str(Path.cwd()))


def bench(*parts: str) -> None:
    python("-m", "benchmarks", *parts, OMP_NUM_THREADS="1")


VERBS: dict[str, Callable[..., None]] = {
    verb.__name__: verb for verb in (serve, build, pdf, check, test, lab, course, mark, quiz, bench)
}


def main(verb: str = "serve", *arguments: str) -> None:
    if verb in ("-h", "--help"):
        return print(__doc__)
    try:
        inspect.signature(VERBS[verb]).bind(*arguments)
    except (KeyError, TypeError):
        sys.exit(f"Cannot run {' '.join([verb, *arguments])!r}. {__doc__}")
    if sys.version_info < (3, 11):  # noqa: UP036 (this file runs before anything can check the version)
        sys.exit("The book needs Python 3.11 or later.")
    set_up(*NEEDS.get(verb, []))
    VERBS[verb](*arguments)


if __name__ == "__main__":
    main(*sys.argv[1:])
