"""Each kind of check in the audits can fail: we plant wrong values, and run the audits on them."""

import re

import nbformat
import pandas as pd
import pytest

from lhtools.cli.notebook_build import build, choose
from lhtools.companion import saved

# The kind of check; the row of the ledger; the audit's code as it is, and with the wrong value.
PLANTED = {
    "83": [
        ("a number", "pika: first m", '"6.95 1.17 1.50', '"6.99 1.17 1.50'),
        ("a number from rounded inputs", "waterbuck: Ā/α", '"3.55"', '"3.65"'),
        ("a claim", "T_b is negative where Sa > λ₁", '["T_b"] < 0', '["T_b"] > 0'),
        ("an estimate", "Ā/α: median", '"2.19"', '"2.32"'),
        ("a count", "populations with α = 1, of 142", '"71"', '"77"'),
        ("a lowest value", "Ā/α: lowest", 'lowest="1.3"', 'lowest="1.4"'),
        (
            "a finding",
            "most mammals have Sj < Sa",
            '["Sj"] < sample["Sa"]',
            '["Sj"] > sample["Sa"]',
        ),
        ("the other method", "E(ω), his rerun: mean", 'if variable == "E(ω)":', "if False:"),
    ],
    "80": [
        (
            "an approximate number",
            "sharks: highest ω/α, by footnote A",
            '"~5", at_mean',
            '"~15", at_mean',
        ),
        (
            "the accuracy of an approximation",
            "deterministic elasticities are good indicators of stochastic ones",
            '"rates as published", "from_Abar"',
            '"rates as published", "from_mu1"',
        ),
    ],
    "82": [("an equation", "E(ω)", "-omega / abar * q", "-alpha / abar * q")],
    "85": [
        (
            "an approximation",
            "r ≈ ln R₀/T, at least where R₀ is near 1",
            "/ nearly.mu1",
            "/ nearly.alpha",
        )
    ],
}


def verdicts(table, row):
    return set(table.loc[(table["quantity"] == row) | (table["printed"] == row), "verdict"])


@pytest.mark.parametrize("number", PLANTED)
def test_a_wrong_value_fails_its_check(number, tmp_path):
    (path,) = choose([number])
    notebook = nbformat.read(path, as_version=4)
    for kind, _, right, wrong in PLANTED[number]:
        (cell,) = [cell for cell in notebook.cells if right in cell.source]
        cell.source = cell.source.replace(right, wrong)
        assert wrong in cell.source, kind
    nbformat.write(notebook, tmp_path / path.name)
    assert build([tmp_path / path.name], tmp_path / "out") == {}

    spoilt = pd.read_csv(tmp_path / "out" / "comparisons" / f"{path.stem}.csv")
    failing = {"differs", "not confirmed"}
    for kind, row, *_ in PLANTED[number]:
        assert not verdicts(saved(f"comparisons/{path.stem}"), row) & failing, kind
        assert verdicts(spoilt, row) & failing, kind


@pytest.mark.slow
def test_which_verdicts_depend_on_the_two_mammals_that_breed_implausibly_early(tmp_path):
    without = (
        "\nfrom lhtools.companion import breeds_implausibly_early"
        "\nassert breeds_implausibly_early(mammals).sum() == 2"
        "\nmammals = mammals[~breeds_implausibly_early(mammals)].reset_index(drop=True)"
    )
    for path in choose(["20", "24", "31", "33", "35", "83", "84"]):
        notebook, edits = nbformat.read(path, as_version=4), 0
        for cell in notebook.cells:
            cell.source, count = re.subn(
                r"(?m)^mammals, label = .*", rf"\g<0>{without}", cell.source
            )
            edits += count
        assert edits == (path.name < "8")
        nbformat.write(notebook, tmp_path / path.name)
    assert build(choose([], tmp_path), tmp_path / "out") == {}
    changed = []
    for name in ("comparisons/83_mollet2004_audit", "comparisons/84_heppell2000_audit"):
        published, rerun = saved(name), pd.read_csv(tmp_path / "out" / f"{name}.csv")
        assert not published["computed"].equals(rerun["computed"])
        differs = published["verdict"] != rerun["verdict"]
        changed += rerun[differs][["printed", "verdict"]].to_numpy().tolist()
    assert changed == [  # as the findings page says
        [
            "e_A is not significantly correlated with generation time (unshared species)",
            "consistent",
        ],
        ["e_A rises with survivorship to maturity (all)", "not confirmed"],
    ]
