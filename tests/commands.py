"""Running the command as a user does."""

import subprocess
import sys

LHTOOLS = [sys.executable, "-m", "lhtools"]


def lhtools(*arguments, **options):
    options = {"capture_output": True, "encoding": "utf-8", "timeout": 600} | options
    return subprocess.run([*LHTOOLS, *map(str, arguments)], **options)
