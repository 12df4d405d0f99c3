"""Assumptions that reverse an answer get a warning, and the advice in a refusal works."""

import pandas as pd
import pytest

import lhtools as lh
from tests.commands import CASES, ask

FOLDER = CASES / "assumptions"


def refusal(line):
    with pytest.raises(lh.InputError) as caught:
        ask(line, FOLDER)
    return str(caught.value)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("ages_five_apart.csv", "λ₁ is 1.015 instead of 0.941: give --fertility-per year"),
        ("person_years.csv --s1 0.82", "Lx for the years lived"),
        ("person_years.csv --s1 0.82 --column lx=Lx", "Lx for the years lived"),
        ("central_death_rate.csv", "it equals the death rate"),
        ("truncated_lx.csv", "λ₁ is 1.118 instead of 0.887: write its age as 5+"),
        ("last_stage.csv", "λ₁ is 1.131 instead of 0.488"),
        ("blank_s1.csv", "frog B: S₁ is blank"),
        ("uncalculated.xls", "no saved value, and were read as blanks: row 3, column C"),
    ],
)
def test_the_warning_names_the_real_cause(arguments, words):
    assert words in ask(f"analyze {arguments}", FOLDER).warnings


def test_an_annual_fertility_is_never_counted_once_for_a_longer_or_shorter_row(file):
    annual = ask("analyze ages_five_apart.csv --fertility-per year", FOLDER)
    assert annual.last["lambda1"] == pytest.approx(1.015428, abs=1e-6) and not annual.warnings
    # Half of the newborns have half of 8 daughters a year, at the age of half a year.
    half_years = file("age,lx,mx\n0,1,0\n0.5,0.5,8\n")
    assert lh.analyze(half_years, fertility_per="year")["lambda1"][0] == pytest.approx(4)
    steps = file("age,lx,mx\n0,1,0\n1,0.5,8\n")
    assert lh.analyze(steps, fertility_per="year", step="1/2")["lambda1"][0] == pytest.approx(4)


def test_survivorship_headed_with_a_capital_gets_no_warning(file):
    assert not lh.analyze(file("age,Lx,mx\n0,1,0\n1,.5,2\n2,.1,2\n"))["warning"][0]


def test_stages_without_durations_are_told_to_add_them():
    assert "add a column headed duration" in refusal("analyze stages_no_duration.csv")
    stages = pd.read_csv(FOLDER / "stages_no_duration.csv")
    with pytest.raises(lh.InputError, match="add a column headed duration"):
        lh.analyze(stages)
    assert not lh.analyze(stages.assign(duration=[1, 1, None]))["warning"][0]


def test_the_header_that_is_suggested_for_a_deviation_works(file):
    assert "headed survival_sd" in refusal("analyze stages_plus_minus.csv")
    text = (FOLDER / "stages_plus_minus.csv").read_text("utf-8").replace(" ± ", ",")
    row = lh.analyze(file(text.replace("survival", "survival,survival_sd")), draws=200).iloc[0]
    assert row["lambda1_lo"] < row["lambda1"] < row["lambda1_hi"]


def test_a_header_that_a_message_shortened_can_be_pasted():
    shortened = refusal("analyze long_header.csv").split("'")[-2]
    assert shortened.endswith("…")
    row = ask(f"analyze long_header.csv --column 'mx={shortened}'", FOLDER).last
    assert row["R0"] == pytest.approx(0.45 * 0.6 + 0.3 * 1.4 + 0.18 * 1.5 + 0.07 * 1.1)
    assert "no header in row 1 matches 'Mean'" in refusal(
        "analyze long_header.csv --column mx=Mean"
    )


def test_r_files_with_other_objects():
    options = refusal("analyze matrices_with_key.rda").rpartition(" give ")[2]
    table = ask(f"analyze matrices_with_key.rda {options}", FOLDER).table
    assert table["lambda1"].tolist() == pytest.approx([1.084823, 0.852947], abs=1e-6)
    assert len(ask("analyze unnamed_group.rds", FOLDER).table) == 2
    assert "save the table alone" in refusal("analyze beside_a_fit.RData")


def test_a_frame_of_another_library_is_told_to_use_pandas():
    class Frame:
        def to_pandas(self): ...

    with pytest.raises(lh.InputError, match=r"pandas DataFrame with \.to_pandas\(\)"):
        lh.analyze(Frame())
