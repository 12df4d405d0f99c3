import dataclasses

import numpy as np
import pytest
from pytest import approx

import lhtools as lh
from tests.reference import dense

EXAMPLE = {"alpha": 1, "omega": 5, "sj": 0.5, "sa": 0.6, "m": 2}
LATE = lh.VitalRates(alpha=5, omega=25, s1=0.4, sj=0.87, sa=0.95, m=2)


def test_the_worked_example_of_fig_2():
    solved = lh.VitalRates(**EXAMPLE).solve()
    printed = (1.5924, 2.3056, 1.5663, 2.0784, 1.7955)
    assert (solved.lambda1, solved.R0, solved.Abar, solved.mu1, solved.T) == approx(
        printed, abs=5e-5
    )
    assert solved.pattern == approx((0.3897, 0.3897, 0.2207), abs=5e-5)
    assert solved.biased_pattern("post") == approx((0.6384, 0.2375, 0.1241), abs=5e-5)
    assert solved.biased_pattern("pre") == approx((0.6384, 0, 0.3616), abs=5e-5)


@pytest.mark.parametrize(("census", "juvenile_entries"), [("post", 5), ("pre", 4)])
def test_biased_patterns_are_sums_of_matrix_entries(census, juvenile_entries):
    _, entries = dense(LATE.leslie(census).a)
    moves = np.diag(entries, -1)
    sums = entries[0].sum(), moves[:juvenile_entries].sum(), moves[juvenile_entries:].sum()
    assert LATE.solve().biased_pattern(census) == approx(sums)


@pytest.mark.parametrize("census", ["pre", "post"])
@pytest.mark.parametrize("juvenile_stage", [False, True])
@pytest.mark.parametrize("alpha", [1, 2, 3, 8])
def test_stage_models_keep_growth_but_not_abar(census, juvenile_stage, alpha):
    rates = LATE.replace(alpha=alpha, m=0.5)
    stages = rates.stage_matrix(census, juvenile_stage=juvenile_stage)
    assert dense(stages.a)[0] == approx(rates.solve().lambda1, rel=1e-10)
    assert stages.solve().Abar != approx(rates.solve().Abar, rel=1e-6)
    assert stages.solve().elasticities.fertility == approx(1 / stages.solve().Abar)


def test_a_reproductive_cycle_equals_breeding_every_fifth_year():
    age = np.arange(5, 26, 5)
    pulses = lh.LifeTable(age=age, lx=LATE.life_table().lx[age], mx=5 * LATE.m).solve()
    cycle = LATE.per_cycle(5).solve()
    assert (cycle.lambda1, cycle.Abar) == approx((pulses.lambda1**5, pulses.Abar / 5))
    assert cycle.pattern.juvenile / cycle.pattern.fertility == approx(1)


def test_an_endless_life_table_matches_the_closed_form():
    rates = LATE.replace(omega=np.inf)
    for model in (rates.life_table(), rates.leslie("pre"), rates.leslie("post")):
        for name in ("lambda1", "R0", "Abar", "mu1", "T"):
            assert getattr(model.solve(), name) == approx(getattr(rates.solve(), name), rel=1e-10)


@pytest.mark.parametrize(
    ("field", "value"),
    [("sa", 1.2), ("sj", -0.1), ("s1", 7), ("omega", 0.5), ("m", 0), ("m", -1), ("alpha", 0)]
    + [(field, np.nan) for field in [*EXAMPLE, "s1"]],
)
def test_an_impossible_rate_names_field_value_and_row(field, value):
    good = EXAMPLE.get(field, 0.5)
    with pytest.raises(lh.InputError, match=rf"row 2 .*{field} = {value}"):
        lh.VitalRates(**EXAMPLE | {field: [good, good, value]})


def test_rates_are_frozen_and_keep_their_own_copy():
    survival = np.array([0.5, 0.6])
    rates = lh.VitalRates(**EXAMPLE | {"sa": survival})
    survival[0] = 9
    assert rates.sa[0] == 0.5
    with pytest.raises(dataclasses.FrozenInstanceError):
        rates.m = 3
    with pytest.raises(TypeError):
        lh.VitalRates(1, 5, 0.5, 0.6, 2)


def test_results_show_themselves():
    solved = lh.VitalRates(**EXAMPLE).solve()
    assert "1.5924" in solved._repr_html_()
    assert "fertility=0.38966" in repr(solved.pattern)


def test_a_table_of_many_blocks_gives_each_row_its_own_result():
    table = lh.datasets.appendix1()
    many = lh.analyze(table.iloc[np.arange(140_001) % 240]).select_dtypes("number").to_numpy()
    few = lh.analyze(table).select_dtypes("number").to_numpy()
    np.testing.assert_allclose(many, few[np.arange(140_001) % 240], rtol=1e-10, atol=1e-14)


@pytest.mark.parametrize(("alpha", "m"), [(2000, 1), (4, 1e-320)])
def test_a_mean_age_too_vast_to_hold_is_refused(alpha, m):
    with pytest.raises(lh.InputError, match="give a finite omega"):
        lh.VitalRates(alpha=alpha, omega=np.inf, sj=0.5, sa=0.9, m=m)
    assert lh.VitalRates(alpha=alpha, omega=1e9, sj=0.5, sa=0.9, m=m).solve().Abar < 1e9
