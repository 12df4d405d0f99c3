"""What a user waits for: a slider, a command, a build. Each function yields rows of the table."""

import ast
import contextlib
import io
import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from unittest import mock

import nbformat
import numpy as np
import pandas as pd

import lhtools as lh
from lhtools.files import notebook_paths
from tests.benchmarks.solving import race

BIN = Path(sys.executable).parent


def run(*command, **variables):
    environment = os.environ | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"} | variables
    subprocess.run(list(map(str, command)), check=True, capture_output=True, env=environment)


def slider():
    from lhtools.applied.explorer.catalogue import ListedPopulation
    from lhtools.applied.population.populations import Population
    from lhtools.explorer import Explorer

    view = Explorer()
    table = lh.VitalRates(alpha=12, omega=99, sj=0.85, sa=0.93, m=0.4).life_table()
    cases = {
        "six rates": (view.start, "sa", range(120, 180)),
        "a life table of 100 ages": (
            ListedPopulation("", Population(model=table)),
            "adults",
            range(40, 100),
        ),
    }
    for name, (start, dial, stops) in cases.items():
        view.begin(start)
        view.biased.value, times = True, []
        for stop in stops:
            began = time.perf_counter()
            view.dials[dial].slider.value = stop
            times.append(1e3 * (time.perf_counter() - began))
            growth = lh.analyze(view.rates, change=view.now.options.change)["lambda1"][0]
            assert f"{growth:.4f}" in view.numbers.value
        median, slow = np.percentile(times, [50, 95])
        result = f"95 % within {slow:.0f} ms"
        yield f"a slider move, {name}", f"median {median:.0f} ms", "", result, "50 ms", slow <= 50


def figure_sliders():
    """Move the first slider of each of the paper's figures, and report the slowest figure."""
    from lhtools.companion import FigureWidget

    medians = {}
    for path in notebook_paths():
        cells = nbformat.read(path, as_version=4).cells
        code = [cell for cell in cells if cell.cell_type == "code"]
        for place, cell in enumerate(code):
            if path.name > "1" and "live-" in str(cell.metadata.get("tags")):
                widget = _last_value([earlier.source for earlier in code[: place + 1]])
                assert isinstance(widget, FigureWidget)
                slider = next(one for one in widget.sliders.values() if hasattr(one, "step"))
                times = []
                for move in range(1, 31):
                    picture, began = widget.image.value, time.perf_counter()
                    slider.value = slider.min + slider.step * (1 + move % 4)
                    times.append(time.perf_counter() - began)
                assert widget.image.value != picture
                medians[path.name[:2]] = np.median(times)
    slowest = max(medians, key=medians.get)
    seconds = medians[slowest]
    work = f"a move of the slowest figure's slider, notebook {slowest}"
    others = f"the fastest, {1e3 * min(medians.values()):.0f} ms"
    yield work, f"median {1e3 * seconds:.0f} ms", others, "", "100 ms", seconds <= 0.1


def _last_value(sources):
    """Run some cells, and return the value of the last one's final expression."""
    *statements, final = ast.parse("\n".join(sources)).body
    names = {}
    with (
        tempfile.TemporaryDirectory() as folder,
        mock.patch.dict(os.environ, LHTOOLS_FIGURES=folder),
        contextlib.redirect_stdout(io.StringIO()),
    ):
        exec(compile(ast.Module(statements, []), "notebook", "exec"), names)
        return eval(compile(ast.Expression(final.value), "notebook", "eval"), names)


def _declining_stage_matrix(classes):
    """Return a matrix in which the animals of each class either stay or advance."""
    matrix = np.diag(np.full(classes, 0.1)) + np.diag(np.full(classes - 1, 0.85), -1)
    matrix[0, 0], matrix[0, 5:] = 0, 0.03
    return matrix


def printed_table():
    with tempfile.TemporaryDirectory() as folder:
        matrix = Path(folder, "matrix.csv")
        np.savetxt(matrix, _declining_stage_matrix(1200), fmt="%g", delimiter=",")
        drawn = [lh.datasets.example("albatross.csv"), "--draws", 200_000, "--target-lambda", 1]
        cases = [
            ("the printed table, with 200,000 draws and a target", drawn, 1.2),
            ("the printed table, for a declining matrix of 1,200 stages", [matrix], 3),
        ]
        for work, arguments, limit in cases:
            command = [BIN / "lhtools", "analyze", *arguments]
            outputs = [Path(folder, name) for name in ("table.txt", "table.csv")]
            table, csv = race(*(partial(run, *command, "--out", out) for out in outputs), rounds=3)
            growth = pd.read_csv(outputs[1])["lambda1"][0]
            text = outputs[0].read_text("utf-8")
            assert f"{growth:#.5g}" in text and "To stop the decline" in text
            ratio = table / csv
            yield (
                work,
                f"{table:.1f} s",
                f"the CSV, {csv:.1f} s",
                f"{ratio:.2f}×",
                f"at most {limit}×",
                ratio <= limit,
            )


def startup():
    ours, pandas = race(
        lambda: run(BIN / "lhtools", "analyze", lh.datasets.example("rates.csv")),
        lambda: run(sys.executable, "-c", "import pandas"),
        rounds=9,
    )
    ratio = ours / pandas
    yield (
        "`lhtools analyze`, small CSV",
        f"{ours:.2f} s",
        f"`import pandas`, {pandas:.2f} s",
        f"{ratio:.2f}×",
        "at most 1.5×",
        ratio <= 1.5,
    )


def build():
    with tempfile.TemporaryDirectory() as folder:
        first, second = Path(folder, "lhtools"), Path(folder, "papermill")

        def in_turn():
            for path in notebook_paths():
                run(BIN / "papermill", path, Path(folder, path.name), LHTOOLS_FIGURES=str(second))

        ours, theirs = race(
            lambda: run(BIN / "lhtools", "build", "--out", first), in_turn, rounds=1
        )
        for table in first.rglob("*.csv"):
            assert table.read_bytes() == (second / table.relative_to(first)).read_bytes(), (
                table.name
            )
    ratio = ours / theirs
    yield (
        "`lhtools build`",
        f"{ours:.0f} s",
        f"papermill on each in turn, {theirs:.0f} s",
        f"{ratio:.2f}×",
        "at most 0.5×",
        ratio <= 0.5,
    )
