"""Large files, through the command. Each function yields rows of the table."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd

import lhtools as lh
from tests.benchmarks.processes import BIN, run
from tests.benchmarks.solving import MILLION, jittered, race

# A fresh parent, since a child's peak memory counts that of the process it was forked from.
PEAK = "import resource as r, subprocess as s, sys; s.run(sys.argv[1:], check=True); "
PEAK += "print(r.getrusage(r.RUSAGE_CHILDREN).ru_maxrss)"


def million_rows():
    with tempfile.TemporaryDirectory() as folder:
        source, first, second = (Path(folder, name) for name in ("in.csv", "a.csv", "b.csv"))
        (table := jittered(MILLION)).to_csv(source, index=False)
        results, peaks = lh.analyze(table), []

        def command():
            arguments = [sys.executable, "-c", PEAK, BIN / "lhtools", "analyze", source]
            done = subprocess.run([*arguments, "--out", first], capture_output=True, check=True)
            peaks.append(int(done.stdout) / (1e6 if sys.platform == "darwin" else 1e6 / 1024))

        ours, theirs = race(
            command, lambda: (pd.read_csv(source), results.to_csv(second, index=False)), rounds=2
        )
        written = (pd.read_csv(path, float_precision="round_trip") for path in (first, second))
        pd.testing.assert_frame_equal(*written, check_exact=True)
    work, ratio = "CSV to CSV, 1,000,000 rows", ours / theirs
    yield (
        work,
        f"{ours:.1f} s",
        f"pandas, {theirs:.1f} s",
        f"{ratio:.2f}×",
        "at most 0.5×",
        ratio <= 0.5,
    )
    yield "its peak memory", f"{max(peaks):,.0f} MB", "", "", "under 1 GB", max(peaks) < 1000


def cache():
    """Needs the database, whose path is in the variable COMADRE."""
    if "COMADRE" not in os.environ:
        return
    with tempfile.TemporaryDirectory() as folder:

        def analyze(out):
            command = BIN / "lhtools", "analyze", os.environ["COMADRE"], "--out", Path(folder, out)
            return lambda: run(*command, LHTOOLS_CACHE=folder)

        first, second = race(analyze("a.csv"), analyze("b.csv"), rounds=1)
        assert Path(folder, "a.csv").read_bytes() == Path(folder, "b.csv").read_bytes()
    result = f"{first / second:.1f}× faster"
    yield (
        "COMADRE, second run",
        f"{second:.1f} s",
        f"the first, {first:.0f} s",
        result,
        "5×",
        first >= 5 * second,
    )
