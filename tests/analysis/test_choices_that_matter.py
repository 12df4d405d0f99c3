"""Animals whose answer can hang on a choice. A simulated risk is good to about 0.01."""

import pandas as pd
import pytest

import lhtools as lh
from tests import commands

FOLDER = commands.CASES / "questions"
RISK = "--variation 0.3 --replicates 20000"


def ask(line):
    return commands.ask(line, FOLDER)


@pytest.mark.parametrize(
    ("line", "right"),
    [
        ("resting_adults.csv --census pre", {"E_Sj": 0.212238}),
        ("resting_adults.csv --census post", {"E_Sj": 0.141492}),
        (
            "gradual_maturity.csv --first-adult 14",
            {"lambda1": 1.061195, "Abar": 18.574817, "E_Sj": 0.738757},
        ),
        ("named_stages.csv --target-lambda 1 --ages 'large juveniles'", {"factor_ages": 1.133307}),
        ("named_stages.csv --change 'survival:large juveniles=1.133307'", {"lambda1": 1}),
        ("minimal.csv", {"Abar": 17.951270}),
        ("stage_months.csv", {"alpha": 3, "lambda1": 1.20497}),
        ("solver.csv", {"Abar": 193.938345}),
        ("herd.csv --change fertility=0.4", {"lambda1": 1.032871}),
    ],
)
def test_the_right_value_comes_with_no_warning(line, right):
    table, warnings, _ = ask(f"analyze {line}")
    for column, value in right.items():
        assert table[column].to_numpy() == pytest.approx(value, abs=5e-6)
    assert not warnings and not table["warning"].any()


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("analyze gradual_maturity.csv", "use --first-adult 14"),
        ("analyze post_leslie.csv --census post --target-lambda 1 --ages 4", "hides"),
        ("analyze lambda_as_r.csv", "rate of increase r"),
        ("analyze sex_ratio_1.csv", "write 0.5"),
        ("analyze deaths.csv --change survival=+0.1", "survival=1.1"),
        (
            "project named_stages.csv --start 0,400,300,200,10,20,70 --count adults",
            "as many stages",
        ),
        ("project post_stage.csv --start 0,50,10 --count adults", "--census post"),
        ("project small_post.csv --variation 0.3 --threshold 50", "--census post"),
        ("project small_pre.csv --variation 0.3 --threshold 50 --census pre", "hides first-year"),
        ("project uncertain_survival.csv --start 120 --threshold 50", "Sa_sd went unused"),
        ("project small_rates.csv --start 8,3,2,2,1,1,1,1,1 --threshold 5", "--demographic"),
    ],
)
def test_a_choice_that_matters_gets_a_warning(line, words):
    table, warnings, _ = ask(line)
    assert words in warnings
    assert line.startswith("project") or words in table["warning"][0]


@pytest.mark.parametrize(
    ("line", "risk", "source"),
    [
        (f"risk_lx.csv --years 50 {RISK} --threshold 70", 0.151, "environmental stochasticity"),
        (f"risk_rates.csv --years 50 {RISK} --threshold 70", 0.151, "environmental stochasticity"),
        (
            f"small_post.csv {RISK} --threshold 50 --census post",
            0.226,
            "environmental stochasticity",
        ),
        (f"small_rates.csv {RISK} --threshold 50", 0.226, "environmental stochasticity"),
        (
            "uncertain_survival.csv --years 30 --start 120 --threshold 50 --draws 10000",
            0.226,
            "parameter uncertainty",
        ),
        (
            "small_rates.csv --start 8,3,2,2,1,1,1,1,1 --threshold 5 --demographic "
            "--replicates 20000",
            0.165,
            "demographic stochasticity",
        ),
    ],
)
def test_a_risk_says_what_it_includes(line, risk, source):
    found = ask(f"project {line}")
    assert found.last["P_below"] == pytest.approx(risk, abs=0.015)
    assert f"the risk includes {source}" in found.said and "leaves out" in found.said


def test_stages_keep_their_names():
    table = lh.elasticities_by_age(FOLDER / "named_stages.csv")
    right = [0.0368, 0.2574, 0.2942, 0.2206, 0.0271, 0.0268, 0.1371]
    assert table["survival"].tolist() == pytest.approx(right, abs=5e-5)
    assert table.index[2] == "large juveniles"


@pytest.mark.parametrize(
    ("line", "females"),
    [
        (
            "named_stages.csv --start 'subadults=200,remigrants=30,mature breeders=70' "
            "--count adults",
            100,
        ),
        ("named_stages.csv --start subadults=200,adults=70", 270),
        ("post_stage.csv --start 0,50,10 --count adults --census post", 10),
        (
            "herd.csv --start 'Females counted'",
            pd.read_csv(FOLDER / "herd.csv")["Females counted"].sum(),
        ),
    ],
)
def test_todays_females(line, females):
    assert ask(f"project {line}").table["females"][0] == pytest.approx(females)


def test_months_and_deaths_in_words():
    note = ask("analyze months.csv --target-lambda 1 --ages 3-").last["note"]
    assert "13.4 % a month, which is 82.2 % a year" in note
    assert (
        "31.1 % of the deaths" in ask("analyze deaths.csv --target-lambda 1 --ages 2-").last["note"]
    )
    shares = ask("compare cmp_months.csv cmp_years.csv").table["contribution"]
    assert shares.sum() == pytest.approx(-0.0501, abs=5e-5)


def test_draws_are_made_in_the_users_unit():
    row = ask("analyze uncertain_mortality.csv --draws 20000").last
    assert (row["lambda1_lo"], row["lambda1_hi"]) == pytest.approx((1.038, 1.101), abs=0.002)
    row = ask("analyze draws.csv --draws 20000 --target-lambda 1").last
    assert (row["factor_m_lo"], row["factor_m_hi"]) == pytest.approx((0.49, 2.13), rel=0.03)
    assert row["factor_m_out_of_reach"] == 0
    row = ask("analyze known_lambda.csv --draws 50000").last
    assert (row["lambda1_lo"], row["lambda1_hi"]) == pytest.approx((1.05, 1.05))
    assert row["P_Sa_largest"] == pytest.approx(0.379, abs=0.01)
