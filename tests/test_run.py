"""run.py, with the commands that it would start written down instead."""

import threading
from urllib.request import ProxyHandler, build_opener

import pytest

import run


@pytest.fixture
def commands(tmp_path, monkeypatch):
    python = tmp_path / ".venv" / "bin" / "python"
    python.parent.mkdir(parents=True)
    for path in (python, python.with_name("pip"), tmp_path / "requirements.txt", tmp_path / "pyproject.toml"):
        path.touch()
    places = {"ROOT": tmp_path, "VENV": tmp_path / ".venv", "PYTHON": python, "SITE": tmp_path / "site"}
    for name, place in places.items():
        monkeypatch.setattr(run, name, place)
    started = []
    monkeypatch.setattr(run.subprocess, "call", lambda command, **_: started.append(" ".join(command[1:])))
    return started


def test_it_installs_again_only_when_the_pins_change(commands):
    run.set_up()
    first = list(commands)
    assert "requirements.txt" in first[0]
    run.set_up()
    assert commands == first
    (run.ROOT / "requirements.txt").write_text("numpy==2.0.0")
    run.set_up()
    assert commands == 2 * first


def test_a_failed_install_stops_and_is_tried_again(commands, monkeypatch):
    with monkeypatch.context() as failing:
        failing.setattr(run.subprocess, "call", lambda command, **_: 3)
        with pytest.raises(SystemExit, match="3"):
            run.main("build")
    run.set_up()
    assert commands


def test_the_test_verb_runs_every_check_and_one_strict_build(commands):
    run.main("test")
    for step in ("ruff check", "ruff format --check", "mypy", "--warningiserror", "pytest"):
        assert sum(step in command for command in commands) == 1


@pytest.mark.parametrize("arguments", [["bulid"], ["build", "now"], ["course"]])
def test_a_wrong_command_shows_the_usage_and_installs_nothing(commands, arguments):
    with pytest.raises(SystemExit, match=r"python run\.py build"):
        run.main(*arguments)
    assert commands == []


def test_the_course_folder_is_relative_to_where_the_command_is_typed(commands, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path / ".venv")
    run.main("course", "mine")
    assert commands[-1] == f"-m website.coursework {tmp_path.resolve() / '.venv' / 'mine'}"


def test_it_serves_on_loopback_even_if_the_port_is_taken(commands):
    run.SITE.mkdir()
    (run.SITE / "index.html").write_text("the book")
    with run.server(0) as other, run.server(other.server_port) as site:
        assert site.server_address[0] == "127.0.0.1"
        threading.Thread(target=site.handle_request, daemon=True).start()
        with build_opener(ProxyHandler({})).open(f"http://127.0.0.1:{site.server_port}/") as reply:
            assert reply.read() == b"the book"
