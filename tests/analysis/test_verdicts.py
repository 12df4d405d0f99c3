"""Verdicts answer the question that was asked, and sound no surer than they are."""

import re

import numpy as np
import pytest
from scipy import stats

import lhtools as lh
from lhtools.applied.analysis import projection
from lhtools.applied.wording.numbers import animals, interval_in_words, signed_change
from tests.commands import CASES, ask, invoke

FOLDER = CASES / "assumptions"
HERD = CASES / "questions/herd.csv"
# With no last age, λ₁ = Sa + S₁·m, so the population declines if Sa is below 0.8.
NEARLY_STEADY = "alpha,omega,S1,Sj,Sa,m,Sa_sd\n1,inf,.5,.5,.82,.4,.03\n"
SIZE = 0.82 * 0.18 / 0.03**2 - 1
CHANCE_OF_DECLINE = stats.beta(0.82 * SIZE, 0.18 * SIZE).cdf(0.8)


def printed(line, folder=FOLDER):
    return invoke(line, folder).stdout


def test_a_census_says_whether_the_sums_rank_another_rate_first(file):
    assert (
        "they put juvenile survival first, whereas the elasticities put adult survival first."
        in printed("analyze ranking_reverses.csv --census post")
    )
    assert "matrix-element sums" not in printed("analyze ranking_reverses.csv")
    path = file(NEARLY_STEADY)
    text = printed(f"analyze {path.name} --census pre", path.parent)
    assert "also rank adult survival first" in text
    table = lh.analyze(lh.datasets.example("rates.csv"), census="post")
    sums, true = (table.filter(like=prefix).to_numpy() for prefix in ("Eb_", "En_"))
    differ = (true[np.arange(len(table)), sums.argmax(axis=1)] < true.max(axis=1) - 1e-9).sum()
    text = printed("analyze rates.csv --census post", lh.datasets.example("rates.csv").parent)
    assert f"another rate first in {differ or 'none'} of the {len(table)} populations" in text


def test_a_near_tie_is_called_one():
    text = printed("analyze near_tie_matrix.csv --census post")
    assert "juvenile survival and adult survival are nearly equal" in text
    assert "has the largest" not in text


def test_the_chance_of_decline_is_that_of_the_drawn_rate(file):
    path = file(NEARLY_STEADY)
    chance = lh.analyze(path, draws=20_000)["P_decline"][0]
    assert chance == pytest.approx(CHANCE_OF_DECLINE, abs=0.01)
    text = printed(f"analyze {path.name} --draws 20000 --target-lambda 1", path.parent)
    assert f"may grow or decline, and the chance that it declines is {100 * chance:.0f} %" in text
    assert f"{100 * chance:.0f} % of draws allow no harvest at all" in text


def test_an_assumed_trend_has_no_chance_of_decline(file):
    assert lh.analyze(file("alpha,Sa,Sa_sd\n3,.8,.02\n"), draws=200)["P_decline"].isna().all()


@pytest.mark.parametrize(
    ("interval", "write", "text"),
    [
        ((0.94713, 1.00934), "{:.5f}".format, "0.947 to 1.009"),
        ((0.8123, 1.2468), signed_change, "−19 % to +25 %"),
        ((3.2, 25_432), animals, "3 to 25,000"),
        ((1234, 1290), animals, "1,234 to 1,290"),
        ((5, np.inf), animals, "5 to over a trillion"),
    ],
)
def test_an_interval_keeps_two_digits_of_its_width(interval, write, text):
    assert interval_in_words(interval, write) == text


def test_ages_that_are_the_adults_get_one_row():
    line = "analyze uncertain_harvest.csv --target-lambda 1 --ages"
    rows = re.compile(r"^  (\S.*?)  +[−+]", re.MULTILINE)
    assert "adult survival (ages 14 and over)" in (same := rows.findall(printed(f"{line} 14-")))
    assert len(same) == 3 and len(rows.findall(printed(f"{line} 15-"))) == 4


def test_a_list_of_counts_may_run_past_maturity_when_there_is_no_last_age():
    females = ask("project start_list.csv --start 30,20,15,10,8,5", FOLDER).table["females"]
    adults = 20 * 0.8 + 38 * 0.85
    assert females[:2].tolist() == pytest.approx([88, 30 * 0.6 + adults * 1.6])


def test_a_herd_with_no_births_is_projected_but_has_no_growth_rate():
    table = lh.project(FOLDER / "start_list.csv", 3, start={"adults": 100}, change="fertility=0")
    assert table["females_plan"].tolist() == pytest.approx(100 * 0.85 ** np.arange(4))
    assert lh.project(HERD, change="fertility=0")["females_plan"].is_monotonic_decreasing
    with pytest.raises(lh.InputError, match="lhtools project"):
        lh.analyze(HERD, change="fertility=0")


def test_too_little_memory_asks_for_fewer_draws(monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr(projection, "_simulate", exhausted)
    with pytest.raises(lh.InputError, match="give fewer with --draws"):
        lh.project(FOLDER / "many_draws.csv", 2, draws=100)


def test_a_start_below_the_threshold_is_explained():
    below, above = (lh.project(HERD, threshold=count).attrs["warnings"] for count in (500, 100))
    assert "starts below the threshold, with 100 females against 500" in below[0] and not above
