"""Running the command as a user does."""

import io
import shlex
import subprocess
import sys
from contextlib import chdir
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from click.testing import CliRunner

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


def invoke(line, folder=CASES):
    """In this process, so that a refusal is an InputError."""
    with chdir(folder):
        result = CliRunner().invoke(cli.commands, shlex.split(line), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result


def ask(line, folder=CASES):
    result = invoke(f"{line} --format json", folder)
    table = pd.read_json(io.StringIO(result.stdout), precise_float=True)
    warnings = [text for text in result.stderr.splitlines() if text.startswith("Warning: ")]
    return Outcome(table, "\n".join(warnings), result.stderr)
