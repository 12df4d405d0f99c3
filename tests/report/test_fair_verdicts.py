"""The report's verdicts, charts and keys agree with one another, and with the draws."""

import shlex

import pytest

import lhtools as lh
from lhtools.applied.report import elasticity_charts, projection_chart
from tests.commands import CASES
from tests.report.reading import HERD

FOLDER = CASES / "assumptions"
GAIN = "Chance of ending above no change"


def test_the_sums_that_rank_another_rate_first_are_named(report):
    body = report(FOLDER / "ranking_reverses.csv", "--census", "post")
    assert "The matrix-element sums rank another rate first: they put juvenile" in body.text
    assert "from subadult to cub (1, 3), from adult to cub (1, 4)" in body.text


def test_a_sustainable_harvest_is_not_called_steady(report):
    path = FOLDER / "uncertain_harvest.csv"
    kept = lh.analyze(path, target_lambda=1)["factor_Sa"][0]
    body = report(path, "--draws", 4000, "--plan", "harvest", f"survival:adults={kept}")
    assert "about as likely to decline as to grow under “harvest”" in body.texts(".verdict")[0]
    change, chance, *_ = list(body.rows(".plans").values())[-1]
    assert "steady" not in change.lower() and 40 < float(chance.removesuffix(" %")) < 60


def test_plans_are_compared_run_by_run_only_if_the_runs_are_paired(report):
    plans = ["--plan", "cull", "survival:2-=0.995", "--plan", "No change", "fertility=1"]
    assert GAIN not in report(HERD, *plans, "--demographic").text
    header, *rows = report(HERD, *plans, "--variation", 0.1).rows(".plans").items()
    assert [cells[header[1].index(GAIN)] for _, cells in rows] == ["–", "0 %", "–"]
    assert rows[0][0] == "No change" and rows[2][0].startswith("The plan “No change”")


def test_numbered_bars_have_the_numbers_of_both_keys(report, monkeypatch):
    drawn, draw = [], elasticity_charts._by_name
    monkeypatch.setattr(
        elasticity_charts, "_by_name", lambda *given: drawn.append(given[1]) or draw(*given)
    )
    keys = report(FOLDER / "cjk_matrix.csv", "--census", "pre").texts(".key")
    assert drawn[0] == ["first year", "1", "2", "3"] and keys.count("1 幼獣 2 亜成獣 3 成獣") == 2


def test_a_fast_baseline_gets_a_log_scale_and_a_target_gets_its_line(report, monkeypatch):
    assert "logarithmic" not in report(HERD, "--change", "fertility=0.9").text
    assert "logarithmic" in report(HERD, "--change", "survival=0.85").text
    tables, draw = [], projection_chart._picture
    monkeypatch.setattr(
        projection_chart, "_picture", lambda *given: tables.append(given[1]) or draw(*given)
    )
    body = report(HERD, "--target-lambda", 1, "--years", 60)
    assert "Meeting the target: adult survival −" in body.texts(".key")[0]
    harvested = tables[0].filter(like="females_").iloc[-2:, 0].tolist()
    assert harvested[1] == pytest.approx(harvested[0], rel=1e-4)


def test_the_command_repeats_the_title(report):
    body = report(HERD, "--title", "Glen Affric, hinds")
    assert shlex.split(body.texts(".command")[0])[-2:] == ["--title", "Glen Affric, hinds"]
