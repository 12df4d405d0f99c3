"""Every notebook from 00 to 51, run with other values and with small files of invented animals."""

import html
import re
from pathlib import Path

import nbformat
import pandas as pd
import pytest

import lhtools as lh
from lhtools.cli.notebook_build import build, choose
from lhtools.companion.outputs import SHIPPED
from lhtools.files import notebook_paths

pytestmark = pytest.mark.slow

DATA = Path(__file__).parent / "data" / "rerun"
BATS, SEROTINE, SHARKS, SLOW, FAST, WITH_VOLE, MIXED_KINDS, STAGES = (
    str(DATA / f"{name}.csv")
    for name in (
        *("own_rates", "own_life_table", "revised_sharks", "slow_mammals", "fast_mammals"),
        *("two_litters", "replaced_by_life_tables", "three_stages"),
    )
)
MATRICES = [str(lh.datasets.example(f"{kind}_matrix.csv")) for kind in ("stage", "leslie")]
TWO_AGES = str(DATA / "two_ages.csv")
MAMMAL_NOTEBOOKS = ["20", "21", "22", "23", "24", "25", "31", "32", "33", "35"]
LATE_BIRD = {"alpha": 3, "omega": 12, "s1": 0.4, "sj": 0.7, "sa": 0.85, "m": 0.9}

SENSIBLE = [
    ("00", {"highlight": [1]}),
    ("01", {"alive": [200, 120, 90, 70, 50, 30, 10, 4], "daughters": [0, 1, 1, 2, 2, 1, 1, 0]}),
    ("01", {"alive": [100, 40, 20], "daughters": [0, 0, 6]}),
    ("02", {"alpha": 2, "omega": 3, "s1": 1, "sa": 0.4, "m": 2}),
    ("10", {"alpha_contours": [3, 10, 20, 30], "ratio_contours": [3], "span_contours": [5]}),
    ("11", {"life_spans": [2, 4, 20], "oldest_alpha": 10}),
    ("12", LATE_BIRD),
    ("12", {"alpha": 3, "omega": 3}),
    ("12", {"alpha": 1, "omega": 1}),
    ("12", {"alpha": 2, "sa": 0}),
    ("12", {"alpha": 8, "omega": 40, "sa": 1}),
    ("13", {"extra_species": [{"alpha": 3, "omega": 12, "sj": 0.6, "sa": 0.8, "m": 1.5}]}),
    *((number, {"data_file": [BATS, SEROTINE, SHARKS]}) for number in ("13", "14", "15", "16")),
    *(
        (number, {"data_file": [MIXED_KINDS, *MATRICES, TWO_AGES], "options": {"census": "post"}})
        for number in ("13", "14", "15", "16")
    ),
    ("14", {"data_file": SEROTINE, "among_published": False, "alpha_contours": [1, 10, 12]}),
    ("15", {"movers_shown": 20}),
    ("16", {"endless_omega": 100}),
    ("17", {"shapes": [0.3, 8]}),
    ("18", {"group": "turtle"}),
    ("19", {"example_row": 183, "cycle_years": 2}),
    *((number, {"data_file": file}) for number in MAMMAL_NOTEBOOKS for file in (SLOW, FAST)),
    ("22", {"alpha_contours": [1, 2, 3, 4]}),
    ("23", {"orders": ["Chiroptera"]}),
    ("24", {"data_file": WITH_VOLE}),
    ("24", {"data_file": SEROTINE}),
    ("33", {"turning_point": 10, "resamples": 100}),
    ("34", {"alphas": [3], "growth_rates": [0.9, 1.1]}),
    ("40", {"start": "killer whale"}),
    ("41", {"data_file": BATS}),
    ("41", {"data_file": TWO_AGES}),
    ("42", {"target": 1.02, "example_row": 161, "first_age_in_trawls": 3}),
    ("42", {"target": 0.95, "example_row": 183}),
    ("43", {"data_file": str(DATA / "rates_with_spread.csv"), "draws": 200, "seed": 3}),
    ("44", {"variations": [0.2], "years": 60, "replicates": 2, "seed": 1}),
    ("45", {"pace_groups": 5}),
    ("46", {"data_file": STAGES}),
    ("47", {"fished_ages": "18-", "harvest": 0.2, "variation": 0.1}),
    ("48", {"first_row": 161, "second_row": 183}),
    ("49", {"example_row": 43, "crowding": 0.01}),
]
# Their only parameters are the paths of published databases, which other tests imitate.
ONLY_DATABASES = {"50", "51"}

REFUSED = [
    ("00", "highlight", [241], "from 1 to 240"),
    ("01", "alive", [10, 20, 5, 4, 3, 2, 0], "never let the number rise"),
    ("02", "alpha", 1, "from 2 to 50"),
    ("10", "alpha_contours", ["abc"], "numbers from 0.1 to 100"),
    ("11", "life_spans", [], "from 1.5 to 50"),
    ("12", "omega", float("inf"), "whole number from 1 to 150"),
    ("13", "extra_species", [{"alfa": 3}], "alpha and omega"),
    ("14", "data_file", "no_such_bats.csv", "no file called no_such_bats.csv in "),
    ("15", "movers_shown", 0, "from 1 to 240"),
    ("16", "endless_omega", "never", "of 1 or more"),
    ("18", "group", "whales", "'shark', 'turtle'"),
    ("19", "example_row", 241, "from 1 to 240"),
    ("23", "orders", ["whales"], "'Carnivora'"),
    ("33", "resamples", 0, "from 100 to 100,000"),
    ("33", "turning_point", 100, "give a number from 1."),
    ("34", "growth_rates", [0], "from 0.1 to 10"),
    ("40", "start", "unicorn", "'row 1' to 'row 240'"),
    ("47", "harvest", 2, "from 0 to 0.99"),
    ("50", "comadre", "absent.RData", "no file called absent.RData"),
    ("51", "birds", "absent.xlsx", "no file called absent.xlsx"),
]


def run(number, parameters, out):
    """Return the outputs of each cell, and all the text that the notebook shows."""
    (path,) = choose([number])
    assert build([path], out, parameters=parameters) == {}
    cells = nbformat.read(out / "notebooks" / path.name, as_version=4).cells
    outputs = [cell.get("outputs", []) for cell in cells]
    return outputs, text_of([output for cell in outputs for output in cell])


def text_of(outputs):
    markup = " ".join(out.get("data", {}).get("text/html", out.get("text", "")) for out in outputs)
    return html.unescape(re.sub(r"<[^>]+>", "", markup.replace("</td>", " ")))


def test_the_sweep_covers_every_notebook():
    numbers = {path.name[:2] for path in notebook_paths() if path.name < "8"}
    assert {number for number, _ in SENSIBLE} | ONLY_DATABASES == numbers


@pytest.mark.parametrize(
    ("number", "parameters"), SENSIBLE, ids=[f"{n}-{'-'.join(values)}" for n, values in SENSIBLE]
)
def test_other_values_give_no_warning_no_nan_and_a_notice_where_due(number, parameters, tmp_path):
    outputs, text = run(number, parameters, tmp_path)
    assert not [out["text"] for cell in outputs for out in cell if out.get("name") == "stderr"]
    assert not re.findall(r".{0,60}(?:\bnan\b|\bNaN\b|<NA>).{0,20}", text)
    for picture in tmp_path.glob("*.png"):
        numbers = picture.with_suffix(".csv")
        (cell,) = (cell for cell in outputs if f"{picture.name}, .pdf" in text_of(cell))
        assert str(tmp_path) in text_of(cell)
        if (SHIPPED / numbers.name).exists():
            changed = numbers.read_text("utf-8") != (SHIPPED / numbers.name).read_text("utf-8")
            is_due = changed and number <= "35"
            assert ("was redrawn from your values" in text_of(cell[-1:])) == is_due, picture.name


@pytest.mark.parametrize(("number", "name", "value", "advice"), REFUSED)
def test_a_bad_parameter_is_named_with_its_range(number, name, value, advice, tmp_path):
    (failure,) = build(choose([number]), tmp_path, parameters={name: value}).values()
    assert f"InputError: {name}" in failure and advice in failure
    assert not list(tmp_path.glob("*.csv"))


def test_her_bats_are_drawn_named_and_kept_out_of_mollets_rows(tmp_path):
    names = [*pd.read_csv(BATS)["name"], "Invented serotine"]
    for number, name in {
        "13": "13_fig3_bias_triangles",
        "14": "14_fig4_elasticity_triangles",
        "15": "15_fig5_pseudo_stochastic",
    }.items():
        run(number, {"data_file": [BATS, SEROTINE]}, tmp_path)
        table = pd.read_csv(tmp_path / f"{name}.csv").dropna(subset="number")
        assert list(table["name"].unique()) == names
    ages = table.set_index("name")[["Abar", "mu1"]]
    assert ages.filter(like="myotis", axis=0).iloc[0].tolist() == [6.43066, 6.31478]
    assert ages.loc["Invented serotine"].tolist() == [2.98656, 2.98033]

    run("16", {"data_file": [BATS, SEROTINE]}, tmp_path)
    ours, published = (pd.read_csv(f / "16_table2_summary.csv") for f in (tmp_path, SHIPPED))
    pd.testing.assert_frame_equal(ours[:23], published)
    assert ours["n"][23:].tolist() == [6, 1] and "bat" in ours["sample"][23]
    assert ours["ratio_mean"][23] == pytest.approx(3.104141, rel=1e-5)


def test_a_replaced_shark_crosses_the_line_in_fig_5(tmp_path):
    _, text = run("15", {"data_file": SHARKS}, tmp_path)
    table = pd.read_csv(tmp_path / "15_fig5_pseudo_stochastic.csv").set_index("row")
    assert len(table) == 240
    assert table.loc[43, ["name", "Abar", "mu1"]].tolist() == [
        "Spiny dogfish (revised)",
        15.0434,
        20.312,
    ]
    changes = pd.read_csv(tmp_path / "15_replaced_rows.csv")
    assert changes["ranking changed"].tolist() == ["yes", "no"]
    assert "the rate that ranks first changes in 1" in text


def test_a_population_that_cannot_be_drawn_is_named_with_the_reason(tmp_path):
    _, text = run("15", {"data_file": [BATS, TWO_AGES]}, tmp_path)
    assert re.search("Left out of .*Invented petrel. The reason is that .* μ₁", text)


def test_the_audits_of_the_manuscript_never_read_her_results(tmp_path):
    assert build(choose(["12"]), tmp_path, parameters={"m": 3}) == {}
    assert build(choose(["13", "16", "81"]), tmp_path, parameters={"data_file": SHARKS}) == {}
    (audit,) = tmp_path.rglob("81_*.csv")
    assert audit.read_text("utf-8") == (SHIPPED / audit.relative_to(tmp_path)).read_text("utf-8")


def test_sentences_about_the_rodents_alone_quote_no_other_notebook(tmp_path):
    rodents = lh.datasets.oli_dobson().query("order == 'Rodentia'")
    rodents[["name", "order", "alpha", "omega", "Sj", "Sa", "F"]].to_csv(tmp_path / "rodents.csv")
    _, text = run("24", {"data_file": str(tmp_path / "rodents.csv")}, tmp_path)
    assert "ranks first in 19 populations. " in text and "notebook 22" not in text
    assert "the count in notebook 22" in choose(["24"])[0].read_text("utf-8")


def test_the_rows_of_table_2_name_the_last_age_that_was_used(tmp_path):
    run("16", {"endless_omega": 100}, tmp_path)
    samples = pd.read_csv(tmp_path / "16_table2_summary.csv")["sample"]
    assert samples.str.endswith("ω = 100").sum() == 3 and not samples.str.contains("∞").any()


def test_the_builders_of_notebook_02_use_the_ages_that_they_are_given():
    names = {}
    for cell in nbformat.read(choose(["02"])[0], as_version=4).cells:
        if cell.cell_type == "code" and "save_figure(" not in cell.source:
            exec(cell.source, names)
    later = names["antelope"].replace(alpha=4, omega=20)
    for builder in ("post_breeding", "pre_breeding", "adult_stage"):
        assert names["growth"](names[builder], later) == pytest.approx(1.0224, abs=5e-5)
