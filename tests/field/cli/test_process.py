"""The command as a process: its start, its exit status, pipes and interruption."""

import gc
import os
import signal
import subprocess
import sys
from importlib.metadata import version

import pytest
import scipy

import putraffic as pt
from putraffic.cli import main
from tests.reference import ROOT

COMMAND = [sys.executable, "-m", "putraffic"]
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "cwd": ROOT}
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes and signals")


@pytest.mark.parametrize("command", [[], ["fit"], ["plan"], ["download"]])
def test_help_is_printed(run, command):
    assert run(*command, "--help").words.startswith(" ".join(["usage: putraffic", *command]))


def test_the_version_is_the_installed_one(run):
    assert run("--version").words == f"putraffic {version('putraffic')}"


def test_help_imports_nothing_heavy_beyond_what_the_package_does():
    program = (
        "import sys, putraffic; before = set(sys.modules); from putraffic.cli import main;"
        "main(['fit', '--help']); print(*set(sys.modules) - before, file=sys.stderr)"
    )
    loaded = subprocess.run([sys.executable, "-c", program], check=True, **PIPES).stderr.split()
    assert {name.partition(".")[0] for name in loaded} - sys.stdlib_module_names == {"putraffic"}


def test_a_plain_fit_waits_for_no_library_that_it_does_not_use(table):
    z = pt.simulate(pt.Traffic(u=0.3, lambda_f=0.05), range(3000), rng=0)
    program = "import sys; from putraffic.cli import main; main(sys.argv[1:]); print(*sys.modules)"
    path = table({"time (s)": range(3000), "busy": z})
    words = subprocess.run([sys.executable, "-c", program, "fit", path], check=True, **PIPES).stdout.split()
    assert {"basis", "scipy.special"} <= set(words)
    assert not {"matplotlib", "pooch", "scipy.optimize", "scipy.stats"} & set(words)
    assert "scipy.linalg" not in words or scipy.__version__ < "1.17"  # where scipy.special may load it itself


def test_a_terminal_that_knows_only_ascii_gets_escapes(table):
    path = table({"time (s)": range(4), "Kanał": [0, 1, 1, 0]})
    done = subprocess.run([*COMMAND, "fit", path], env=os.environ | {"PYTHONIOENCODING": "ascii"}, **PIPES)
    assert (done.returncode, done.stderr) == (0, "") and r"Kana\u0142" in done.stdout


@posix
def test_a_closed_pipe_ends_it_quietly(levels):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "fit", levels], **PIPES | {"stdout": writer})
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, "")


@posix
def test_ctrl_c_gives_no_traceback(table):
    path = table({"time (s)": range(2)} | {f"ch{i}": [0, 0] for i in range(3000)})
    with subprocess.Popen(
        [*COMMAND, "fit", path, "--json"],
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job ignores it
        **PIPES,
    ) as process:
        process.stdout.read(1)  # the rest overfills the pipe, so the command is still at work
        process.send_signal(signal.SIGINT)
        _, err = process.communicate()
    assert (process.returncode, err) == (130, "putraffic: interrupted\n")


def test_a_program_that_calls_main_keeps_its_garbage_collector_as_it_was(monkeypatch):
    monkeypatch.setattr(sys, "argv", ["putraffic", "--version"])
    before = gc.get_threshold()
    assert main() == 0 and gc.get_threshold() == before
