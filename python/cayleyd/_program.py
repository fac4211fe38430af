"""Runs cayleyctl, which owns the rules for finding a daemon and for reading files and notation."""

from __future__ import annotations

import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any, Mapping

from ._errors import DaemonError, InputError, note

_EXIT_BAD_INPUT = 2
_EXIT_GAVE_UP = 4  # the highest status that stands for an answer
_ERROR_PREFIX = "cayleyctl: "


def _carried() -> str | None:
    """Returns the program that pip installed. A source tree alone has none."""
    folders = [Path(__file__).parent]
    editable = importlib.util.find_spec("_cayleyd_program")  # such an install leaves this package in the clone
    if editable is not None and editable.origin is not None:
        folders.append(Path(editable.origin).parent)
    programs = (folder / "bin" / "cayleyctl" for folder in folders)
    return next((str(program) for program in programs if program.is_file()), None)


def locate() -> str:
    """Returns the package's own program, or else the one on the PATH."""
    program = _carried() or shutil.which("cayleyctl")
    if program is None:
        raise DaemonError("cayleyctl is neither in this package nor on the PATH; install the package with pip")
    return program


def main() -> None:
    """Is the command `cayleyctl` that pip installs."""
    program = _carried()  # the one on the PATH may be this very command
    if program is None:
        sys.exit("cayleyctl: the Python package has lost its program; install it again")
    os.execv(program, ["cayleyctl", *sys.argv[1:]])


def run(*arguments: str, stdin: str = "", quiet: bool = False) -> str:
    """Returns a command's output. Its error is raised, and its other remarks become warnings unless quiet.

    A status such as "the path is invalid" comes with no error message, and is left for the output to tell.
    """
    try:
        done = subprocess.run([locate(), *arguments], input=stdin, capture_output=True, encoding="utf-8")
    except OSError as error:
        raise DaemonError(f"cannot run cayleyctl: {error}") from None
    remarks, failed, message = ("\n" + done.stderr).partition("\n" + _ERROR_PREFIX)
    if failed:
        kind = InputError if done.returncode == _EXIT_BAD_INPUT else DaemonError
        raise kind(message.partition("\nSee `cayleyctl")[0].strip().removeprefix("standard input: "))
    if not 0 <= done.returncode <= _EXIT_GAVE_UP or done.returncode != 0 and not done.stdout and not quiet:
        raise DaemonError(f"cayleyctl ended with status {done.returncode}: {done.stderr.strip()}")
    if not quiet:
        for line in remarks.strip().splitlines():
            note(line.removeprefix("Note: "))
    return done.stdout


def flags(options: Mapping[str, Any]) -> list[str]:
    """Spells options as flags: no_cache=True is --no-cache=true. None leaves an option out."""
    return [f"--{name.replace('_', '-')}={_spell(value)}" for name, value in options.items() if value is not None]


def _spell(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, (list, tuple)):
        return ",".join(map(str, value))
    return str(value)
