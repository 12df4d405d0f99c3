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
from lhtools.io.bundled import notebook_paths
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


def test_imports_point_one_way():
    layers = [
        "errors",
        "display",
        "markup",
        "models",
        "analysis",
        "io",
        "datasets",
        "api",
        "plots",
        "companion",
        "report",
        "commands",
        "explorer",
        "cli",
    ]
    for path in (ROOT / "lhtools").rglob("*.py"):
        own = path.relative_to(ROOT / "lhtools").parts[0].removesuffix(".py")
        for used in re.findall(r"from lhtools(?:\.| import )(\w+)", path.read_text("utf-8")):
            if own in layers and used in layers:
                assert layers.index(used) <= layers.index(own), f"{path.name} imports {used}"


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


@pytest.mark.parametrize("name", ["README.md", "docs/api.md"])
def test_the_examples_in_the_docs_run(name):
    blocks = re.findall(r"```pycon\n(.*?)```", (ROOT / name).read_text("utf-8"), re.DOTALL)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, name, name, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples)
    assert tried and not failed


def test_the_readmes_jobs_run_and_say_what_their_comments_say(tmp_path):
    folder = shutil.copytree(ROOT / "data/examples", tmp_path / "examples")
    readme = (ROOT / "README.md").read_text("utf-8").replace("\\\n", "")
    jobs = re.findall(r"^lhtools ((?:analyze|report) [^#\n]+)(?:# (.*))?", readme, re.M)
    assert len(jobs) == 5
    for line, comment in jobs:
        result = invoke(line, folder)
        assert "Warning" not in result.stderr
        assert all(part in result.stdout.lower() for part in comment.split("; ")), line
    assert len(list(folder.glob("*.html"))) == 3


def test_the_input_examples_in_the_docs_are_read(file):
    blocks = re.findall(
        r"```csv\n(.*?)```", (ROOT / "docs/input-formats.md").read_text("utf-8"), re.DOTALL
    )
    assert len(blocks) >= 6
    for block in blocks:
        assert lh.analyze(file(block))["E_m"].notna().all()


def test_links_lead_somewhere():
    for path in [ROOT / "README.md", *ROOT.glob("d*/*.md"), *NOTEBOOKS]:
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


def test_the_readme_gives_the_ledgers_counts():
    counts = LEDGER["verdict"].value_counts()
    readme = " ".join((ROOT / "README.md").read_text("utf-8").split())
    assert f"Of {len(LEDGER):,} printed numbers and claims" in readme
    for outcome, count in counts.items():
        assert re.search(rf"\b{count:,} (are |have |were )?{outcome.removesuffix('s')}", readme)
    assert f"for {len(lh.datasets.errata())} causes" in readme
    authors = LEDGER.loc[LEDGER["verdict"] == "not confirmed", "source"].str.split().str[0]
    assert authors.value_counts().to_dict() == {"Mollet": 10, "Heppell": 5, "Oli": 1}
    assert "Ten of those are Mollet's, five are Heppell's, and one is" in readme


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
