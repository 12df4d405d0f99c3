"""What a person sees in a terminal: the order of an answer, its layout, and the help."""

import os
import re
import subprocess
import sys

import numpy as np
import pytest
from scipy import stats
from wcwidth import wcswidth

import lhtools as lh
from lhtools import cli
from lhtools.applied.analysis import evaluation, result_table
from tests.commands import CASES, LHTOOLS, invoke

EXAMPLES = lh.datasets.example("rates.csv").parent
QUESTIONS = CASES / "questions"


def printed(line, folder=EXAMPLES):
    return invoke(line, folder).stdout


@pytest.mark.parametrize(
    ("growth", "words"),
    [
        (1.02, "grows by 2.0 % a year, and so doubles in 35 years."),  # 1.02³⁵ = 2.000
        (1.26, "grows by 26.0 % a year, and so doubles in 3 years."),  # 1.26³ = 2.000
        (0.933, "falls by 6.7 % a year, and so halves in 10 years."),  # 0.933¹⁰ = 0.500
        (1.0001, "is steady."),
    ],
)
def test_the_verdict_gives_the_doubling_time(file, growth, words):
    path = file(f"alpha,omega,Sj,Sa,m\n1,1,.5,.5,{2 * growth}\n")
    assert f"The population {words}\n" in printed(f"analyze {path.name}", path.parent)


def test_a_population_that_a_plan_makes_steady_needs_no_change():
    multiplier = lh.analyze(QUESTIONS / "herd.csv", target_lambda=1)["factor_Sa"][0]
    text = printed(f"analyze herd.csv --change survival:adults={multiplier - 1e-4}", QUESTIONS)
    assert "Under the plan it is steady." in text and "To stop" not in text


def test_the_verdict_on_many_populations_comes_before_their_table():
    trend, ranking, _, header, *_ = printed("analyze rates.csv").splitlines()
    declining = (lh.analyze(EXAMPLES / "rates.csv")["lambda1"] < 1).sum()
    assert f"{declining} declines" in trend and "largest elasticity" in ranking
    assert header.split()[:3] == ["name", "alpha", "lambda1"]


def test_a_note_that_all_populations_share_is_given_once(file):
    path = file(
        "name,alpha,omega,Sj,Sa,litter\n" + "".join(f"p{n},2,9,.6,.8,3\n" for n in range(9))
    )
    notes = re.findall("^Note: .*", printed(f"analyze {path.name}", path.parent), re.MULTILINE)
    assert sum("to be daughters" in note for note in notes) == 1, notes


def test_a_value_and_its_interval_share_a_row():
    text = printed("analyze uncertain_survival.csv --draws 2000", QUESTIONS)
    row = lh.analyze(QUESTIONS / "uncertain_survival.csv", draws=2000).iloc[0]
    shown = re.search(r"lambda1 +(\S+) \((\S+) to (\S+)\)\n", text).groups()
    expected = row[["lambda1", "lambda1_lo", "lambda1_hi"]].tolist()
    assert shown == (f"{expected[0]:.5f}", f"{expected[1]:.3f}", f"{expected[2]:.3f}")
    assert max(map(len, text[text.index("Quantity") :].splitlines())) <= 80
    assert "_lo" not in text and "_hi" not in text


def test_the_printed_table_draws_the_rates_only_once(monkeypatch):
    calls, draw = [], evaluation.intervals
    for module in (evaluation, result_table):
        monkeypatch.setattr(module, "intervals", lambda *given: calls.append(1) or draw(*given))
    printed("analyze uncertain_survival.csv --draws 200 --target-lambda 1", QUESTIONS)
    assert len(calls) == 1


def test_a_harvest_and_its_instantaneous_rate_have_intervals(file):
    # With no last age, λ₁ = 1 where Sa = 1 − S₁·m, which is 0.6.
    path = file("alpha,omega,S1,Sj,Sa,m,Sa_sd\n1,inf,.5,.5,.8,.8,.03\n")
    text = printed(f"analyze {path.name} --draws 20000 --target-lambda 1", path.parent)
    size = 0.8 * 0.2 / 0.03**2 - 1
    kept = 0.6 / np.array([0.8, *stats.beta(0.8 * size, 0.2 * size).ppf([0.025, 0.975])])
    shown = re.search(r"harvest (\S+) % \((\S+) % to (\S+) %\).*F = (\S+), (\S+) to (\S+)\)", text)
    shown = np.array(shown.groups(), float)
    assert shown[:3] == pytest.approx(100 * (1 - kept), abs=0.8)  # the ends are whole numbers
    assert shown[3:] == pytest.approx(-np.log(kept), abs=0.009)
    assert "fishing" not in text


def test_wide_characters_keep_the_columns_aligned(file):
    path = file("name,alpha,omega,Sj,Sa,m\nシジュウカラ,1,6,.4,.5,3\nMe\u0301sange,1,6,.4,.5,2\n")
    block = printed(f"analyze {path.name}", path.parent).split("\n\n")[1].splitlines()
    assert len(block) == 3 and len(set(map(wcswidth, block))) == 1


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
@pytest.mark.parametrize("line", ["rates.csv --target-lambda 1", "mako.csv --target-lambda 1"])
def test_sentences_wrap_to_the_terminal(line):
    reader, writer = os.openpty()
    environment = os.environ | {"COLUMNS": "72"}
    command = [*LHTOOLS, "analyze", *line.split()]
    with subprocess.Popen(command, cwd=EXAMPLES, env=environment, stdout=writer, stderr=writer):
        os.close(writer)
        shown = b""
        try:
            while part := os.read(reader, 4096):
                shown += part
        except OSError:  # Linux reports the end of the output this way
            pass
    os.close(reader)
    lines = shown.decode().splitlines()
    assert "largest elasticity" in " ".join(lines) and 60 < max(map(len, lines)) <= 72


@pytest.mark.parametrize("name", cli.commands.commands)
def test_each_command_has_an_example_and_a_whole_summary(name):
    assert re.search(rf"Example:.*\n +lhtools {name} ", printed(f"{name} --help"))
    summary = cli.commands.commands[name].short_help
    assert summary.endswith(".") and summary in " ".join(printed("--help").split())
    assert getattr(cli, name) is cli.commands.commands[name]


@pytest.mark.parametrize("name", ["analyze", "report", "project", "compare"])
def test_the_help_groups_the_options(name):
    headings = re.findall(r"^(\w[\w ]+):$", printed(f"{name} --help"), re.MULTILINE)
    assert {"The population", "Output", "Reading the file"} <= set(headings)


def test_a_comparison_can_skip_an_invalid_population(file):
    path = file("name,alpha,omega,Sj,Sa,m\nA,1,1,.5,.5,2\nB,1,1,7,.5,2\nC,1,1,.5,.5,3\n")
    assert "1.0000 for A and 1.5000 for C" in printed(f"compare {path} --skip-invalid")


def test_the_plans_of_one_population_are_not_counted_as_populations():
    from lhtools.companion import in_words

    plans = {"cull": "survival=0.9", "vaccine": "fertility=0.5"}
    results = lh.analyze(lh.datasets.example("mako.csv"), plans=plans)
    assert in_words(results).startswith("Of the 2 combinations of a population and a plan")


def test_an_option_of_another_command_names_that_command():
    done = subprocess.run([*LHTOOLS, "analyze", "herd.csv", "--start", "9"], capture_output=True)
    assert done.returncode == 2
    assert b"use it with lhtools report or lhtools project" in done.stderr


def test_a_wide_projection_keeps_each_plans_columns_together():
    plans = "--plan turbines survival:adults=0.97 --plan eradication fertility=1.5"
    text = printed(f"project albatross.csv --draws 50 --threshold 80 --years 2 {plans}")
    assert [line.split()[1:] for line in text.splitlines() if line.startswith("year")] == [
        ["females", "P_below"],
        ["females_turbines", "P_below_turbines", "removed_turbines"],
        ["females_eradication", "P_below_eradication"],
    ]
