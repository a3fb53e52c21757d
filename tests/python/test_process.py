"""How the package runs the program."""

import os
import pty
import select
import signal
import subprocess
import sys
import time

import pytest
from conftest import DEMO, OUTCOME

import scoredesk

PATIENCE = 120


def python(code, *arguments, **more):
    return subprocess.Popen([sys.executable, "-B", "-c", code, *map(str, arguments)], **more)


def test_it_needs_no_other_library(tmp_path):
    code = """
import sys
sys.modules.update(dict.fromkeys(["numpy", "pandas", "polars", "pyarrow", "sklearn"]))
import scoredesk
card = scoredesk.build("demo:applications", target="bad", bad=1)
card.score("demo:recent", out=sys.argv[1])
assert card.monitor("demo:recent").psi > 0
"""
    assert python(code, tmp_path / "scores.csv").wait() == 0
    assert len((tmp_path / "scores.csv").read_text().splitlines()) == len(
        (DEMO / "recent.csv").read_text().splitlines()
    )


def test_no_text_reaches_a_shell_or_passes_for_an_option(applications, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    name = "--a $(touch x); `touch y` 'b\", c"
    ignored = "--help, or not"
    frame = applications.rename(columns={"bad": name, "age": ignored})
    card = scoredesk.build(frame, target=name, bad=1, ignore=[*OUTCOME["ignore"], ignored], out="-$(touch z).json")
    assert ignored not in card.variables
    assert card.definition["reference"]["outcome"]["column"]["name"] == name
    assert all(path.name.startswith("-$(touch z).json") for path in tmp_path.iterdir())


def test_an_interrupt_of_python_alone_ends_the_program(tmp_path):
    """As a notebook sends it. The program waits on a pipe, which has no reader once it has ended."""
    pipe = tmp_path / "data.csv"
    os.mkfifo(pipe)
    code = """
import signal, sys, scoredesk
signal.signal(signal.SIGINT, signal.default_int_handler)
scoredesk.build(sys.argv[1], target="bad", out=sys.argv[2])
"""
    caller = python(code, pipe, tmp_path / "card.json", stderr=subprocess.PIPE)
    with open(pipe, "wb", buffering=0) as writer:
        # Python may still be starting the program when that opens the pipe.
        time.sleep(1)
        caller.send_signal(signal.SIGINT)
        assert b"KeyboardInterrupt" in caller.communicate(timeout=PATIENCE)[1]
        with pytest.raises(BrokenPipeError):
            writer.write(b"a,bad\n")
    assert list(tmp_path.iterdir()) == [pipe]


def test_the_workbench_opens_a_card_from_a_frame(applications, tmp_path):
    card = scoredesk.build(applications, out=tmp_path / "card.json", **OUTCOME)
    ours, theirs = pty.openpty()
    subprocess.run(["stty", "cols", "80", "rows", "24"], stdin=theirs, check=True)
    code = "import scoredesk, sys; assert 'purpose' not in scoredesk.open(sys.argv[1]).workbench().variables"
    folders = {"XDG_STATE_HOME": str(tmp_path), "XDG_CONFIG_HOME": str(tmp_path), "TERM": "xterm"}
    terminal = {"stdin": theirs, "stdout": theirs, "start_new_session": True}
    caller = python(code, card.path, env={**os.environ, **folders}, **terminal)

    def read_until(is_done):
        screen, end = b"", time.time() + PATIENCE
        while not is_done(screen):
            assert time.time() < end, screen
            screen += os.read(ours, 65536) if select.select([ours], [], [], 0.1)[0] else b""

    try:
        read_until(lambda screen: b"Gini" in screen)
        os.write(ours, b":drop purpose\r:save\r")
        read_until(lambda _: b"drop purpose" in card.path.read_bytes())
        os.write(ours, b"q")
        read_until(lambda _: caller.poll() is not None)
    finally:
        caller.kill()
    assert caller.returncode == 0


def test_a_wrong_program_is_named(card, monkeypatch):
    monkeypatch.setenv("SCOREDESK_BIN", "nowhere")
    with pytest.raises(scoredesk.Error, match="SCOREDESK_BIN names nowhere"):
        card.export("sql")
