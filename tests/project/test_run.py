"""run.py, with the commands that it would start written down instead."""

import re
import shutil

import pytest

import run


@pytest.fixture
def commands(tmp_path, monkeypatch):
    python = tmp_path / ".venv" / "bin" / "python"
    python.parent.mkdir(parents=True)
    for path in (python, python.with_name("pip"), tmp_path / "pyproject.toml"):
        path.touch()
    shutil.copytree(run.ROOT / "requirements", tmp_path / "requirements")
    places = {"ROOT": tmp_path, "VENV": tmp_path / ".venv", "PYTHON": python, "SITE": tmp_path / "site"}
    for name, place in places.items():
        monkeypatch.setattr(run, name, place)
    monkeypatch.setattr(run.sys, "dont_write_bytecode", False)
    started = []
    monkeypatch.setattr(run.subprocess, "call", lambda command, **_: started.append(" ".join(command[1:])))
    return started


def installed(commands):
    return set(re.findall(r"([\w-]+)==", " ".join(commands)))


def test_it_installs_again_only_what_changed(commands):
    run.set_up("lab")
    commands.clear()
    run.set_up("lab")
    assert commands == []
    (run.ROOT / "requirements" / "lab.txt").write_text("jupyterlab==4.0.0")
    run.set_up("lab")
    assert installed(commands) == {"jupyterlab"}


@pytest.mark.parametrize(
    ("arguments", "extras"),
    [
        (["build"], set()),
        (["pdf"], set()),
        (["mark", "course", "handins"], set()),
        ([], {"jupyterlab"}),
        (["lab"], {"jupyterlab"}),
        (["course", "mine"], {"jupyterlab"}),
        (["bench"], {"hmmlearn", "playwright"}),
        (["test"], {"jupyterlab", "hmmlearn", "playwright", "pytest", "sigmf"}),
    ],
)
def test_a_verb_installs_only_what_it_needs(commands, arguments, extras):
    run.main(*arguments)
    assert installed(commands) >= {"numpy", "jupyter-book", "nbgrader"}
    assert installed(commands) & {"jupyterlab", "hmmlearn", "playwright", "pytest", "sigmf"} == extras


def test_the_first_run_says_how_far_it_is(commands, capsys):
    run.set_up()
    assert "% done" in capsys.readouterr().out


def test_colabs_widgets_are_installed_apart(commands):
    run.set_up("colab")
    (command,) = (command for command in commands if "ipywidgets==7" in command)
    assert f"--target {run.VENV / 'colab'}" in command


def test_a_failed_install_stops_and_is_tried_again(commands, monkeypatch):
    with monkeypatch.context() as failing:
        failing.setattr(run.subprocess, "call", lambda command, **_: 3)
        with pytest.raises(SystemExit, match="3"):
            run.main("build")
    run.set_up()
    assert commands


@pytest.mark.parametrize(
    ("verb", "tools"), [("check", ["ruff", "pytest"]), ("test", ["ruff", "mypy", "build", "pytest"])]
)
def test_a_step_that_fails_fails_the_verb(commands, monkeypatch, verb, tools):
    run.main(verb)
    for tool in tools:
        monkeypatch.setattr(run.subprocess, "call", lambda command, tool=tool, **_: 3 * (tool in command))
        with pytest.raises(SystemExit, match="3"):
            run.main(verb)


def test_the_quick_tests_build_no_site(commands):
    run.main("check")
    assert not any("jupyter_book" in command for command in commands)


@pytest.mark.parametrize("arguments", [["bulid"], ["build", "now"], ["course"], ["mark", "course"]])
def test_a_wrong_command_shows_the_usage_and_installs_nothing(commands, arguments):
    with pytest.raises(SystemExit, match=r"python run\.py build"):
        run.main(*arguments)
    assert commands == []


def test_the_course_folder_is_relative_to_where_the_command_is_typed(commands, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path / ".venv")
    run.main("course", "mine")
    assert commands[-1] == f"-m website.coursework {tmp_path.resolve() / '.venv' / 'mine'}"


def test_so_are_the_folders_to_mark(commands, tmp_path, monkeypatch):
    monkeypatch.chdir(here := tmp_path.resolve() / ".venv")
    run.main("mark", "mine", "in", "--flag")
    assert commands[-1] == f"-m website.coursework.mark {here / 'mine'} {here / 'in'} --flag"


def test_lab_opens_the_readers_copies_unless_an_author_asks_for_the_sources(commands):
    run.main("lab", "--no-browser")
    run.main("lab", "--sources", "--no-browser")
    assert commands[-2:] == ["-m website.reader lab --no-browser", "-m jupyterlab chapters --no-browser"]
