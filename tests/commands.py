"""Running the command as a user does."""

import io
import re
import shlex
import subprocess
import sys
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from lhtools import cli

LHTOOLS = [sys.executable, "-m", "lhtools"]
CASES = Path(__file__).with_name("cases")


def lhtools(*arguments, **options):
    options = {"capture_output": True, "encoding": "utf-8", "timeout": 600} | options
    return subprocess.run([*LHTOOLS, *map(str, arguments)], **options)


class Outcome(NamedTuple):
    table: pd.DataFrame
    warnings: str
    said: str  # all of standard error

    @property
    def last(self):
        return self.table.iloc[-1]


class Printed(NamedTuple):
    stdout: str
    stderr: str


def words_of(line):
    """Split a command as a shell does. On Windows, a backslash is part of a path."""
    return shlex.split(re.sub(r'\\(?!")', r"/", line) if sys.platform == "win32" else line)


def invoke(line, folder=CASES):
    """In this process, so that a refusal is an InputError.

    Click's own runner is not used, because before 8.2 it loses standard error.
    """
    out, err = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True), io.StringIO()
    with chdir(folder), redirect_stdout(out), redirect_stderr(err):
        assert not cli.commands.main(words_of(line), standalone_mode=False)
    return Printed(out.buffer.getvalue().decode(), err.getvalue())


def ask(line, folder=CASES):
    result = invoke(f"{line} --format json", folder)
    table = pd.read_json(io.StringIO(result.stdout), precise_float=True)
    warnings = [text for text in result.stderr.splitlines() if text.startswith("Warning: ")]
    return Outcome(table, "\n".join(warnings), result.stderr)
