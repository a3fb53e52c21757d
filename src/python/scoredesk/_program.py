"""Finds the program and runs it. Its arguments are a list, so no shell ever sees them."""

from __future__ import annotations

import functools
import os
import re
import shutil
import subprocess
import sysconfig
from collections.abc import Mapping, Sequence
from importlib import metadata
from pathlib import Path

from ._messages import Error, warn

NAME = "scoredesk"
# The program tells of these as a matter of course, and in Python only a warning would be seen.
LEFT_OUT = re.compile(r"[\d,]+ rows? left out: ")
SECONDS_TO_END = 5


def find() -> str:
    named = os.environ.get("SCOREDESK_BIN")
    if not named:
        return _installed()
    found = shutil.which(named)
    if found is None:
        raise Error(f"SCOREDESK_BIN names {named}, which is no program")
    return found


@functools.cache
def _installed() -> str:
    """The one that came in this package's wheel. One on the PATH could be of another release."""
    try:
        recorded = [Path(str(file.locate())) for file in metadata.files(NAME) or []]
    except metadata.PackageNotFoundError:
        recorded = []
    # `pip install --target` moves the program after it has recorded its place.
    beside = Path(__file__).parents[1] / "bin" / NAME
    for path in [beside, *recorded, Path(sysconfig.get_path("scripts"), NAME)]:
        if path.name == NAME and path.is_file():
            return os.path.abspath(path)
    raise Error("the scoredesk program is not beside this package; install the wheel, or set SCOREDESK_BIN")


def run(arguments: Sequence[str], names: Mapping[str, str] | None = None) -> bytes:
    """Returns what it printed. In messages, each file of `names` is called what the user knows it as."""
    pipe = subprocess.PIPE
    with _start(arguments, stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe) as process:
        try:
            printed, said = process.communicate()
        except BaseException:
            _end(process)
            raise

    text = said.decode(errors="replace")
    for path, name in (names or {}).items():
        text = text.replace(path, name)
    told, *faults = re.split(r"^error: ", text, maxsplit=1, flags=re.MULTILINE)
    for line in told.split("\n"):
        if line.startswith("warning: ") or LEFT_OUT.match(line):
            warn(line.removeprefix("warning: "))
    if process.returncode != 0:
        message = faults[0].split("\n\nUsage:")[0] if faults else f"the program ended with {process.returncode}: {text}"
        raise Error(message.strip())
    return printed


def run_in_terminal(arguments: Sequence[str]) -> None:
    if not (os.isatty(0) and os.isatty(1)):
        raise Error(f"the workbench needs a terminal; open one, and run: {NAME} {' '.join(arguments)}")
    with _start(arguments) as process:
        try:
            process.wait()
        except BaseException:
            _end(process)
            raise
    if process.returncode != 0:
        raise Error(f"the workbench ended with {process.returncode}")


def _start(
    arguments: Sequence[str], stdin: int | None = None, stdout: int | None = None, stderr: int | None = None
) -> subprocess.Popen[bytes]:
    try:
        return subprocess.Popen([find(), *arguments], stdin=stdin, stdout=stdout, stderr=stderr)
    except (OSError, ValueError) as error:
        raise Error(f"cannot run the program: {error}") from error


def _end(process: subprocess.Popen[bytes]) -> None:
    """A notebook interrupts only Python. Asked to end, the program first removes its unfinished files."""
    process.terminate()
    try:
        process.wait(SECONDS_TO_END)
    except subprocess.TimeoutExpired:
        process.kill()
