"""The promises that the project makes about itself."""

import doctest
import re
import shutil
import tomllib
from pathlib import Path

import pandas as pd
import pytest
import yaml
from packaging.requirements import Requirement

import lhtools as lh
from lhtools.files import notebook_paths
from tests.commands import invoke

ROOT = Path(__file__).parent.parent
NOTEBOOKS = notebook_paths()


def test_the_public_names():
    assert lh.__all__ == [
        "ConstantF",
        "ElasticityPattern",
        "InputError",
        "LifeTable",
        "ProjectionMatrix",
        "VitalRates",
        "analyze",
        "compare",
        "datasets",
        "elasticities_by_age",
        "minimal_pattern",
        "project",
        "stochastic_elasticities",
    ]
    assert all(hasattr(lh, name) for name in lh.__all__)


def test_the_pins_the_ranges_and_the_conda_file_agree():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    pins = [Requirement(line) for line in (ROOT / "requirements.txt").read_text().splitlines()]
    extras = [line for lines in project["optional-dependencies"].values() for line in lines]
    for wanted in map(Requirement, project["dependencies"] + extras):
        versions = [str(pin.specifier)[2:] for pin in pins if pin.name == wanted.name]
        assert versions and all(version in wanted.specifier for version in versions), wanted
    conda = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert conda[-1] == {"pip": ["-r requirements.txt", "-e ."]}
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["version"] == lh.__version__


@pytest.mark.parametrize("name", ["docs/adulthood.md", "docs/api.md"])
def test_the_examples_in_the_docs_run(name):
    blocks = re.findall(r"```pycon\n(.*?)```", (ROOT / name).read_text("utf-8"), re.DOTALL)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, name, name, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples)
    assert tried and not failed


GUIDE = (ROOT / "docs/how-to.md").read_text("utf-8").replace("\\\n", "")
COMMANDS = "".join(re.findall(r"```sh\n(.*?)```", GUIDE, re.DOTALL))
RECIPES = re.findall(r"^lhtools ([^#\n]+)(?:# (.*))?", COMMANDS, re.MULTILINE)


@pytest.mark.parametrize(("line", "comment"), RECIPES, ids=[line[:24] for line, _ in RECIPES])
def test_a_how_to_recipe_gives_the_answer_that_its_comment_quotes(line, comment, tmp_path):
    folder = shutil.copytree(ROOT / "data/examples", tmp_path / "examples")
    if comment.startswith("refused: "):
        with pytest.raises(lh.InputError) as refusal:
            invoke(line, folder)
        answer, comment = str(refusal.value), comment.removeprefix("refused: ")
    else:
        answer, messages = invoke(line, folder)
        assert "Warning" not in messages
    if line.startswith("build"):  # its comment quotes a file's name, and a notebook's output
        out = folder / line.partition("--out ")[2].split()[0]
        shown = [re.sub("</?b>", "", path.read_text("utf-8")) for path in out.rglob("*.ipynb")]
        answer = " ".join([*(path.name for path in out.iterdir()), *shown])
    if line.startswith("report"):
        answer = (folder / line.split()[1]).with_suffix(".html").read_text("utf-8")
    answer = " ".join(answer.lower().split())
    assert comment and all(part in answer for part in comment.lower().split("; "))


def test_the_how_to_guide_has_its_recipes_and_its_arithmetic_is_right():
    assert len(RECIPES) == 13 and f"lhtools version {lh.__version__}." in GUIDE
    for adults in (800, 400):
        assert f"{1 - 20 / (adults * 0.93):.3f}" in GUIDE


def test_the_readmes_file_command_and_output_are_real():
    readme = (ROOT / "README.md").read_text("utf-8")
    assert (ROOT / "data/examples/mako.csv").read_text("utf-8") in readme
    command, output = re.search(r"\$ lhtools (.*?)\n(.*?)\.\.\.\n```", readme, re.DOTALL).groups()
    assert " ".join(invoke(command, ROOT).stdout.split()).startswith(" ".join(output.split()))


def test_the_input_examples_in_the_docs_are_read(file):
    blocks = re.findall(
        r"```csv\n(.*?)```", (ROOT / "docs/input-formats.md").read_text("utf-8"), re.DOTALL
    )
    assert len(blocks) >= 6
    for block in blocks:
        assert lh.analyze(file(block))["E_m"].notna().all()


def test_links_lead_somewhere():
    for path in [*ROOT.glob("*.md"), *ROOT.glob("d*/*.md"), *NOTEBOOKS]:
        for target in re.findall(
            r"\]\(([\w./-]+\.\w+|[\w./-]+/)(?:#[\w-]+)?\)", path.read_text("utf-8")
        ):
            assert (path.parent / target).exists(), f"{path.name} links to {target}"


LEDGER = pd.read_csv(ROOT / "figures/ledger.csv", dtype=str, keep_default_na=False)


def test_the_set_of_differences_is_pinned_and_each_has_a_cause():
    differing = LEDGER[LEDGER["verdict"] == "differs"]
    found = differing[["source", "location", "quantity", "printed"]].agg(" | ".join, axis=1)
    assert list(found) == (ROOT / "tests/known_differences.txt").read_text("utf-8").splitlines()
    assert set(differing["cause"]) == set(lh.datasets.errata()["cause"])


def test_the_ledger_checks_the_range_of_growth_rates_in_every_row_of_table_2():
    printed = lh.datasets.printed("table2")
    assert (printed[["lambda_min", "lambda_max"]] != "").all(axis=None)  # a blank is not checked
    row = LEDGER[(LEDGER["location"] == "Table 2 row 3") & (LEDGER["quantity"] == "lambda min")]
    assert row[["printed", "verdict"]].to_numpy().tolist() == [["1.0", "reproduced"]]


def test_the_findings_give_the_ledgers_counts():
    counts = pd.read_csv(ROOT / "figures/90_ledger.csv", index_col=0)
    findings = " ".join((ROOT / "docs/findings.md").read_text("utf-8").split())
    for verdict, count in counts.sum().items():
        assert f"| {verdict} | {count:,} |" in findings
    assert f"have {len(lh.datasets.errata())} causes" in findings
    doubted = counts["partly confirmed"] + counts["not confirmed"]
    by_author = doubted.groupby(doubted.index.str.split().str[0]).sum()
    assert f"Of the {doubted.sum()} claims" in findings
    assert (
        f"{by_author['Mollet']} are Mollet's and {by_author['Heppell']} are Heppell's" in findings
    )
    named = findings.partition("## Which claims could we not confirm?")[2]
    for author, count in by_author.items():
        assert named.count(f"| {author} ") == count, author
    assert f"{counts['reproduced'].iloc[0]:,} are cells of Mollet's Appendix 1" in findings


def test_appendix_1_is_whole_and_each_correction_fits_what_was_printed():
    table, printed = lh.datasets.appendix1(), lh.datasets.printed("appendix1")
    assert table["group"].value_counts().to_dict() == {
        "bird": 79,
        "mammal": 68,
        "shark": 66,
        "turtle": 27,
    }
    assert ((table["order"] != "") == (table["group"] == "mammal")).all()
    for fix in pd.read_csv(ROOT / "data/corrections.csv").itertuples():
        assert printed.loc[fix.row - 1, fix.column] == fix.printed != fix.corrected
    for column in ("S1", "Sj", "Sa"):
        assert (table[column] - printed[column].astype(float)).abs().max() <= 5.5e-5
    assert (lh.analyze(table)["Abar"] - printed["Abar"].astype(float)).abs().max() < 0.01
