"""A stored table keeps the numbers that each release gave it, unless they were wrong."""

import doctest
import json
import re
from pathlib import Path

import numpy as np
import pytest

import lhtools as lh

# The inputs whose numbers were wrong, each with a pattern for the columns that may differ. Their
# right values are tested in tests/analysis.
DIVISION_OF_SURVIVAL = r"alpha|\w+_S[ja]|females(_plan)?"
CORRECTED = {
    # Ā had lost digits, and survival=0.9 did not multiply the next year's females by 0.9.
    "solver.csv": r"Abar|En?_\w+|Eb_\w+|females_plan",
    "minimal.csv": r"Abar|En?_\w+|Eb_\w+",  # Ā lay above ω
    "resting_adults.csv": DIVISION_OF_SURVIVAL,  # resting mothers counted as juveniles
    "labels_like_headers.csv": DIVISION_OF_SURVIVAL,  # so did mothers that return to breed
    "stage_months.csv": ".*",  # months were taken for years
}
STORED = [
    pytest.param(path.stem[-7:], entry, id=f"{path.stem[-7:]}-{entry['name']}")
    for path in sorted(Path(__file__).parent.glob("results_*.jsonl"))
    for entry in map(json.loads, path.read_text("utf-8").splitlines())
    if entry["answers"]
]


@pytest.mark.parametrize("release", ["59c0767", "909cd83", "83ee0d3", "60b4690"])
def test_the_examples_of_a_released_manual_print_the_same(release):
    path = str(Path(__file__).with_name(f"manual_{release}.txt"))
    flags = doctest.NORMALIZE_WHITESPACE
    failed, tried = doctest.testfile(path, False, optionflags=flags, encoding="utf-8")
    assert tried and not failed


@pytest.mark.parametrize(("release", "entry"), STORED)
def test_the_same_numbers(release, entry, file):
    path, changed = file(entry["text"], entry["name"]), set()
    for function, options, columns in entry["answers"]:
        if entry["name"] == "stage_months.csv" and "step" in options:
            with pytest.raises(lh.InputError, match="leave out --step"):  # it contradicts the file
                lh.analyze(path, **options)
            continue
        table = getattr(lh, function)(path, quiet=True, **options)
        for column, text in columns.items():
            then = np.array(text.split(), float)
            same = np.isclose(table[column], then, rtol=1e-7, atol=1e-9)
            if not (same | np.isnan(then)).all():  # a gap may since have been filled
                changed.add(column)
    if (release, entry["name"]) == ("59c0767", "lambda_beside_rates.csv"):
        # The two releases differ on this one, so the warning gives the earlier answer too.
        then = float(entry["answers"][0][2]["lambda1"])
        assert f"λ₁ = {then:.6g}, and --column lambda=" in lh.analyze(path)["warning"][0]
    else:
        allowed = CORRECTED.get(entry["name"], "")
        assert {column for column in changed if not re.fullmatch(allowed, column)} == set()
