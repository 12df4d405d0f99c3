"""Cases in which a manager could act wrongly on the answer, or miss the warning that matters."""

import shlex

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import lhtools as lh
from lhtools.applied.analysis.options import AnalysisOptions
from lhtools.applied.analysis.result_table import results_of
from lhtools.applied.notes import analysis as notes
from lhtools.applied.notes.note import Topic, as_typed, on_topics
from lhtools.applied.sources import read_source
from tests import commands

FOLDER = commands.CASES / "advice"
MAKO = lh.datasets.example("mako.csv")


def ask(line):
    return commands.ask(line, FOLDER)


def printed(line):
    return commands.invoke(line, FOLDER).stdout


@pytest.mark.parametrize(
    ("line", "right"),
    [
        ("rounded_tail.csv --target-lambda 1", {"factor_Sa": 1.082945}),
        ("rounded_tail.csv --change survival:adults=1.082945", {"lambda1": 1}),
        ("breeds_at_one.csv --change survival=0.85 --target-lambda 1", {"factor_Sa": 1.242641}),
        ("returning_breeders.csv --census post", {"E_Sj": 0.338308}),
        ("labels_from_zero.csv --census post", {"lambda1": 0.964492}),
    ],
)
def test_the_right_value_comes_with_no_warning(line, right):
    outcome = ask(f"analyze {line}")
    assert outcome.last[list(right)].tolist() == pytest.approx(list(right.values()), abs=1e-6)
    assert not outcome.warnings


def test_a_survival_of_1_is_lowered_by_a_multiplier_below_1():
    row = ask("analyze rounded_tail.csv --change survival=0.9").last
    assert row["lambda1"] == pytest.approx(0.9 * row["lambda1_before"])


def test_naming_ages_for_a_target_changes_no_other_column():
    plain, named = lh.analyze(MAKO, target_lambda=1), lh.analyze(MAKO, target_lambda=1, ages="1-2")
    numbers = plain.select_dtypes("number")
    assert numbers.notna().all(axis=None)
    pd.testing.assert_frame_equal(named[numbers.columns], numbers, rtol=1e-9)


def test_a_matrix_labelled_from_zero_can_be_printed():
    assert "0.96449" in printed("analyze labels_from_zero.csv --census post")


@pytest.mark.parametrize(("first", "warns"), [("json", True), ("csv", False)])
def test_the_last_value_of_a_repeated_option_is_used(first, warns):
    result = commands.invoke(f"analyze rounded_tail.csv --format {first} --format csv", FOLDER)
    assert result.stdout.startswith("name,alpha")
    assert ("Warning: --format was given different values" in result.stderr) == warns


def test_no_drawn_multiplier_raises_survival_above_1():
    row = ask("analyze drawn_juveniles.csv --draws 20000 --target-lambda 1 --ages 1-2").last

    # λ₁ = 1 where R₀ = 1, and a multiplier k on two years of survival multiplies R₀ by k².
    def multiplier(sa):
        return (0.7 * 0.88**8 * 0.2 * (1 - sa**42) / (1 - sa)) ** -0.5

    size = 0.93 * 0.07 / 0.025**2 - 1
    survival = stats.beta(0.93 * size, 0.07 * size)
    missed = survival.cdf(optimize.brentq(lambda sa: multiplier(sa) - 1 / 0.88, 0.8, 0.999))
    ends = multiplier(survival.ppf(missed + (1 - missed) * np.array([0.975, 0.025])))
    assert row["factor_ages_out_of_reach"] == pytest.approx(missed, abs=0.012)
    assert [row["factor_ages_lo"], row["factor_ages_hi"]] == pytest.approx(ends, abs=0.005)


def test_the_sentence_and_the_report_give_the_multiplier_of_the_table(tmp_path):
    options = "breeds_at_one.csv --change survival=0.85 --target-lambda 1"
    printed(f"report {options} --out {shlex.quote(str(tmp_path / 'report.html'))}")
    page = (tmp_path / "report.html").read_text("utf-8").replace("\xa0", " ")
    for text in (printed(f"analyze {options}"), page):
        assert "+24.3 %" in text and "out of reach" not in text.lower()


@pytest.mark.parametrize(
    ("source", "ages", "percent"),
    [
        (FOLDER / "deaths_prevented.csv", "2-", 12.7),
        (lh.datasets.appendix1().query("row == 87"), "8-", 20.8),
    ],
)
def test_the_deaths_to_prevent_are_the_same_fraction_at_each_age(source, ages, percent):
    note = lh.analyze(source, target_lambda=1, ages=ages)["note"].iloc[0]
    assert f"Preventing {percent} % of the deaths at each of those ages" in note


def test_a_plan_does_not_move_the_start_of_adulthood():
    plan = "returning_breeders.csv --census post --change survival:4-5=0.2"
    found, named = ask(f"analyze {plan}").last, ask(f"analyze {plan} --first-adult mature").last
    assert found["E_Sj"] == pytest.approx(named["E_Sj"])


@pytest.mark.parametrize(
    ("line", "words", "old", "new"),
    [
        ("analyze numbered_stages.csv --target-lambda 1 --ages 3", "stage 3", " 3", " 'stage 3'"),
        ("analyze numbered_stages.csv --target-lambda 1 --ages 3", "age 3", " 3", " 'age 3'"),
        ("analyze numbered_stages.csv --change 'survival:2-3=0.9'", "stage 2-3", ":", ":stage "),
        ("project numbered_stages.csv --start '3=30'", "stage 3", "3=", "stage 3="),
        (
            "project labels_from_zero.csv --census post --start '1=20,2=10,3+=30'",
            "stage 1",
            "1=20,2",
            "stage 1=20,stage 2",
        ),
        ("analyze monthly.csv --step 1/12 --change 'survival:2-=0.9'", "age 2-", ":", ":age "),
        (
            "project breeds_once.csv --census post --start 9000,90,30 --count adults",
            "sees no adult.*--count all",
            "adults",
            "all",
        ),
        (
            "project tiny_survival.csv --variation 0.05",
            "coefficient of variation of 15.8.*--variation 0.002",
            "0.05",
            "0.002",
        ),
    ],
)
def test_a_number_with_two_meanings_gets_one_warning_whose_advice_works(line, words, old, new):
    warnings = pd.Series(ask(line).warnings.splitlines())
    assert len(warnings) == 1 and warnings.str.contains(words).all()
    assert not ask(line.replace(old, new)).warnings


def test_a_stage_named_by_its_number_gets_its_own_harvest():
    line = "analyze numbered_stages.csv --target-lambda 1 --ages"
    harvests = [1 - ask(f"{line} '{ages}'").last["factor_ages"] for ages in ("3", "stage 3")]
    assert harvests == pytest.approx([0.305, 0.065], abs=5e-4)
    assert lh.elasticities_by_age(FOLDER / "numbered_stages.csv").index.name == "age"


def test_counts_by_label_are_projected_by_label():
    start = "'stage 1=20,stage 2=10,3+=30'"
    table = ask(f"project labels_from_zero.csv --census post --start {start}").table
    matrix = pd.read_csv(FOLDER / "labels_from_zero.csv", index_col=0).to_numpy()
    assert table["females"][1] == pytest.approx((matrix @ [0, 20, 10, 30]).sum()) == 71


def analysis_warnings(path):
    """Return the warnings that the analysis, and not the reader, gives a stored case."""
    try:
        results = results_of(read_source(path, {}, quiet=True).populations, AnalysisOptions())
    except lh.InputError:
        return []
    kinds = list(vars(notes).values())
    first = on_topics(results.notes.get(0, []), Topic.WARNING)
    return [note for note in first if note.kind in kinds and note.fixes]


def test_the_options_that_a_warning_names_settle_it_in_every_stored_case():
    followed = set()
    for path in sorted(commands.CASES.glob("*/*.csv")):
        for note in analysis_warnings(path):
            for fix in note.fixes:
                # The option applies to every population in the file, and may not fit the others.
                line = f"analyze {path.name} {as_typed(fix)} --skip-invalid"
                row = commands.ask(line, path.parent).table.iloc[0]
                assert row["lambda1"] > 0 and note.text[:40] not in str(row["warning"]), line
            followed.add(note.kind)
    assert notes.ADULTHOOD_DECIDES in followed


def test_the_warning_on_adulthood_is_given_once_and_its_option_works_alone():
    (warning,) = ask("analyze late_maturity_matrix.csv").warnings.splitlines()
    assert "elasticities of 0.307" in warning and "gives 0.764" in warning
    assert warning.endswith('use --first-adult "age 5"')
    later = ask("analyze late_maturity_matrix.csv --first-adult 'age 5'")
    assert later.last["E_Sj"] == pytest.approx(0.764, abs=5e-4) and not later.warnings


@pytest.mark.parametrize(
    ("name", "words"),
    [("near_tie.csv", "where adulthood begins"), ("post_reproductive.csv", "post-reproductive")],
)
def test_an_ordinary_animal_gets_a_note_and_no_warning(name, words):
    outcome = ask(f"analyze {name}")
    assert words in outcome.last["note"] and not outcome.warnings


def test_warnings_are_grouped_by_kind_with_the_rarest_first():
    rare, routine = ask("analyze many_warnings.csv").warnings.splitlines()
    assert rare.startswith("Warning: typo: ") and "50-fold" in rare
    assert routine.startswith("Warning: 22 populations") and "use --first-adult 9" in routine


def test_a_life_table_gets_no_note_on_the_elasticity_of_alpha():
    assert "E_alpha" not in ask("analyze rounded_tail.csv").last["note"]


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_projection_that_overflows_says_so():
    result = commands.invoke("project breeds_at_one.csv --change fertility=1e6 --years 200", FOLDER)
    assert "become over a trillion" in result.stdout and "nan" not in result.stdout
    assert "too large to calculate" in result.stderr
    assert max(map(len, result.stdout.splitlines())) < 100


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_harvest_of_every_animal_has_no_instantaneous_rate(file):
    # The first litter alone replaces the mother, so no adult need survive.
    path = file("alpha,omega,S1,Sj,Sa,m\n1,5,.5,.5,.5,2\n")
    text = commands.invoke(f"analyze {path.name} --target-lambda 1 --ages 1-", path.parent).stdout
    assert "harvest 100.0 % a year\n" in text and "inf" not in text
    assert "only if no animal of ages 1" in lh.analyze(path, target_lambda=1, ages="1-")["note"][0]


def test_the_total_removed_is_the_median_of_totals_and_not_a_sum_of_medians():
    rates = lh.VitalRates(alpha=2, omega=12, sj=0.6, sa=0.85, m=1).with_growth(1.02)
    options = {"start": 20, "plans": {"cull": "survival:adults=0.98"}}
    expected = lh.project(rates, **options)["removed_cull"].sum()
    table = lh.project(rates, **options, demographic=True, replicates=4000, quiet=True)
    total = table.attrs["totals"][0]["removed_cull"]
    assert table["removed_cull"].sum() < total == pytest.approx(expected, rel=0.05)


def test_the_elasticities_of_a_labelled_matrix_have_its_labels():
    path = FOLDER / "returning_breeders.csv"
    post, pre = (lh.elasticities_by_age(path, census, quiet=True) for census in ("post", "pre"))
    labels = ["calf", "immature", "mature", "mother", "resting"]
    assert post["label"].to_dict() == dict(enumerate(labels, 1))
    assert pre["label"].to_dict() == dict(enumerate(["first year", *labels]))
