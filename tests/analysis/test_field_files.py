"""Files as a manager types them, each against the same animal in another form."""

import pytest

import lhtools as lh
from tests.commands import ask, invoke

RATES = "alpha,omega,S1,Sj,Sa,m{}\n3,inf,.5,.7,.9,.6{}\n"
AGES = "age,{},mx,{}\n0,.5,0,{}\n1,.7,0,{}\n2,.7,0,{}\n3+,.9,.6,{}\n"
STAGES = "stage,duration,{},fertility{}\ncalf,1,.5,0{}\njuvenile,2,{},0{}\nadult,,.9,.6{}\n"
GROWTH = lh.VitalRates(alpha=3, omega=float("inf"), s1=0.5, sj=0.7, sa=0.9, m=0.6).solve().lambda1


@pytest.mark.parametrize(
    ("rate", "text"),
    [
        ("m", AGES.format("px", "mx_sd", 0, 0, 0, 0.03)),
        ("m", AGES.format("px", "mx_sd", "", "", "", 0.03)),
        ("m", STAGES.format("survival", ",fertility_sd", ",0", 0.7, ",0", ",.03")),
        ("Sa", AGES.format("survival", "px_sd", 0, 0, 0, 0.03)),
        ("Sa", STAGES.format("survival", ",px_sd", ",0", 0.7, ",0", ",.03")),
    ],
)
def test_a_deviation_in_a_table_gives_the_interval_and_the_risk_of_the_rates(rate, text, file):
    table, rates = file(text), file(RATES.format(f",{rate}_sd", ",.03"), "rates.csv")
    ends = ["lambda1_lo", "lambda1_hi"]
    found, expected = (lh.analyze(path, draws=20_000).loc[0, ends] for path in (table, rates))
    assert list(found) == pytest.approx(list(expected), abs=0.002)
    found, expected = (lh.project(path, draws=4000)["females_lo"][20] for path in (table, rates))
    assert found == pytest.approx(expected, rel=0.06)


def test_a_last_survival_of_0_beside_a_deviation_can_be_projected(file):
    path = file("age,px,mx,px_sd\n0,.5,0,.05\n1,.8,0,.05\n2,.8,1.5,.05\n3,0,1.5,\n")
    last = lh.project(path, draws=1000).iloc[-1]
    assert last["females_lo"] < lh.project(path)["females"][20] < last["females_hi"]


def test_the_step_that_is_advised_is_the_length_of_a_row(file):
    path = file("age (months),lx,mx\n0,1,0\n12,.5,0\n24,.35,0\n36+,.245,.6\n")
    monthly = ask(f"analyze {path}").last
    assert "--step 12/12 gives results per year" in monthly["note"]
    assert "--step 12/12" in ask(f"analyze {path} --step 1/12").warnings
    yearly = ask(f"analyze {path} --step 12/12")
    assert yearly.last["lambda1"] == pytest.approx(monthly["lambda1"] ** 12)
    assert not yearly.warnings


@pytest.mark.parametrize("census", ["pre", "post"])
@pytest.mark.parametrize("change", ["fertility:adults=0.5", "survival:adults=0.5"])
def test_adults_are_the_same_animals_in_a_matrix(census, change):
    rates = lh.VitalRates(alpha=2, omega=6, sj=0.6, sa=0.8, m=2)
    found = lh.analyze(rates.leslie(census), census=census, change=change)["lambda1"][0]
    assert found == pytest.approx(lh.analyze(rates, change=change)["lambda1"][0])


def test_a_factor_of_0_on_a_class():
    rates = lh.VitalRates(alpha=1, omega=5, sj=0.5, sa=0.6, m=2)
    for change in ("fertility:2=0", "survival:2=0"):
        found = lh.analyze(rates.leslie("pre"), census="pre", change=change)["lambda1"][0]
        assert found == pytest.approx(lh.analyze(rates, change=change)["lambda1"][0])


def test_a_stage_called_adults_that_is_not_all_of_them(file):
    path = file("stage,duration,survival,fertility\nfawns,1,.6,0\nadults,8,.9,.7\nold,,.7,.4\n")
    assert "write 1- instead" in ask(f"analyze {path} --change survival:adults=0.9").warnings
    assert not ask(
        "analyze stage_table.csv --change survival:adults=0.9",
        lh.datasets.example("mako.csv").parent,
    ).warnings


def test_a_survival_through_a_whole_stage(file):
    path = file(STAGES.format("survival (whole stage)", "", "", 0.49, "", ""))
    assert "--survival-per row" in ask(f"analyze {path}").warnings
    advised = ask(f"analyze {path} --survival-per row")
    assert advised.last["lambda1"] == pytest.approx(GROWTH) and not advised.warnings
    assert "--s1 was not used" in ask(f"analyze {path} --survival-per row --s1 0.2").warnings


def test_an_unused_part_of_fertility_is_named(file):
    path = file("alpha,omega,S1,Sj,Sa,fecundity,cycle,sex_ratio\n3,inf,.5,.7,.9,2.4,2,.5\n")
    assert "--column litter=fecundity" in ask(f"analyze {path}").warnings
    assert ask(f"analyze {path} --column litter=fecundity").last["lambda1"] == pytest.approx(GROWTH)
    path = file("alpha,omega,Sj,Sa,litter,litters per year\n1,5,.2,.4,4,3\n")
    assert "headed cycle" in ask(f"analyze {path}").warnings
    found = ask(
        f"analyze {file(STAGES.format('survival', ',sex_ratio', ',.5', 0.7, ',.5', ',.5'))}"
    )
    assert found.last["name"] == "data" and "'sex_ratio'" in found.warnings


def test_a_comparison_of_stages_names_the_rate_that_constant_rates_do(file):
    text = "stage,duration,survival,fertility\ncalf,1,{},0\njuvenile,2,.7,0\nadult,18,{},.6\n"
    paths = file(text.format(0.5, 0.9), "a.csv"), file(text.format(0.4, 0.85), "b.csv")
    rates = lh.VitalRates(alpha=3, omega=20, s1=[0.5, 0.4], sj=0.7, sa=[0.9, 0.85], m=0.6)
    expected = lh.compare(rates).set_index("rate")["contribution"]["Sa"]
    assert lh.compare(*paths).attrs["by_rate"]["adult survival"] == pytest.approx(
        expected, abs=2e-4
    )
    assert "that of adult survival" in invoke(f"compare {paths[0]} {paths[1]}").stdout


def test_a_given_trend_is_not_passed_off_as_uncertain(file):
    text = "alpha,omega,Sj,Sa,m,lambda,Sa_sd,lambda_sd\n3,20,.7,.9,,.98,.03,{}\n"
    line = "project {} --draws 500 --threshold 70"
    assert "lambda_sd" in ask(line.format(file(text.format("")))).warnings
    drawn = ask(line.format(file(text.format(0.01))))
    assert 0.2 < drawn.last["P_below"] < 0.9 and not drawn.warnings


def test_rows_five_years_apart_are_projected_with_the_advised_step(file):
    path = file("age,lx,mx\n0,1,0\n5,.7,0\n10,.6,.5\n15,.5,.8\n20,.4,.8\n")
    with pytest.raises(lh.InputError, match="as the step"):
        lh.project(path)
    last = lh.project(path, step=5)["females"].iloc[-1]
    assert last == pytest.approx(100 * lh.analyze(path)["lambda1"][0] ** 20)


def test_a_cull_of_the_young_is_counted_before_breeding_too():
    rates = lh.VitalRates(alpha=1, omega=2, s1=0.4, sj=0.7, sa=0.6, m=1.8)
    asked = {"plans": {"cull": "survival:0=0.5"}, "count": "adults", "quiet": True}
    expected = lh.project(rates, 3, **asked)["removed_cull"]
    found = lh.project(rates.leslie("pre"), 3, census="pre", s1=0.4, **asked)
    assert list(found["removed_cull"]) == pytest.approx(list(expected))
    assert "--s1" in lh.project(rates.leslie("pre"), 3, census="pre", **asked).attrs["warnings"][0]


def test_a_cull_of_mothers_that_a_matrix_does_not_count(file):
    path = file(".72,1.08\n.4,0\n")
    line = f"project {path} --census post --change survival:adults=0.5"
    assert "add the class that it leads to" in ask(line).warnings


def test_one_estimate_repeated_down_a_table(file):
    adults = "".join(f"{age},.85,.08,.8\n" for age in range(2, 8))
    path = file(f"age,px,px_sd,mx\n0,.5,0,0\n1,.7,0,0\n{adults}8,0,0,.8\n")
    for command in ("analyze", "project"):
        assert "6 rows have the same survival" in ask(f"{command} {path} --draws 100").warnings


def test_a_deviation_beside_both_lx_and_px(file):
    path = file("age,lx,px,px_sd,mx\n0,1,.5,.05,0\n1,.5,.8,.05,0\n2,.4,.75,.05,1\n3,.3,0,0,1\n")
    with pytest.raises(lh.InputError, match="--column px=HEADER"):
        ask(f"analyze {path} --draws 500")
    found = ask(f"analyze {path} --draws 500 --column px=px").last
    assert found["lambda1_lo"] < found["lambda1"] < found["lambda1_hi"]


def test_a_number_names_a_class_of_a_leslie_matrix_and_the_note_gives_the_age():
    rates = lh.VitalRates(alpha=1, omega=6, sj=0.3, sa=0.6, m=1.5)
    by_class = lh.analyze(rates.leslie("post"), census="post", first_adult=2)
    assert '--first-adult "age 2"' in by_class["note"][0]
    by_age = lh.analyze(rates.leslie("post"), census="post", first_adult="age 2")
    assert by_age["E_Sj"][0] == pytest.approx(lh.analyze(rates, first_adult=2)["E_Sj"][0])


def test_variation_in_steps_of_a_month_is_not_called_yearly(file):
    path = file("alpha (months),omega (months),Sj,Sa,m\n3,14,.8,.9,.4\n")
    assert (
        "for each time step" in ask(f"project {path} --step 1/12 --years 2 --variation .2").warnings
    )
