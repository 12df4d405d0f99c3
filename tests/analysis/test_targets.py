import numpy as np
import pytest

import lhtools as lh

FACTORS = ["factor_m", "factor_Sj", "factor_Sa"]


def factors(model, target):
    row = lh.analyze(model, target_lambda=target).iloc[0]
    return list(row[FACTORS]), row["note"]


def test_a_case_that_can_be_solved_by_hand():
    # f(1) = 2·0.25·(1 + 0.5) = 0.75, and adult survival must double to make the bracket 2.
    found, note = factors(lh.VitalRates(alpha=2, omega=3, sj=0.5, sa=0.5, m=2), 1)
    assert found == pytest.approx([4 / 3, (4 / 3) ** 0.5, 2], rel=1e-12)
    assert note == ""


@pytest.mark.parametrize(
    ("changes", "target", "missing", "reason"),
    [
        ({}, 3, [1, 2], "survival above 1"),
        ({"s1": 0.99}, 1.5, [1, 2], "juvenile survival above 1"),
        ({"omega": 2}, 0.8, [2], "breed once"),
        ({}, 0.6, [2], "first litter alone"),
        ({"omega": np.inf, "m": 0.1}, 0.4, [0, 1], "adult survival alone"),
    ],
)
def test_an_impossible_factor_is_missing_with_its_reason(changes, target, missing, reason):
    rates = lh.VitalRates(alpha=2, omega=3, sj=0.5, sa=0.5, m=2).replace(**changes)
    found, note = factors(rates, target)
    assert np.flatnonzero(np.isnan(found)).tolist() == missing
    assert reason in note


@pytest.mark.parametrize("omega", [9, np.inf])
@pytest.mark.parametrize("target", [0.75, 0.95, 1.05, 1.6])
def test_a_life_table_gives_the_factors_of_its_constant_rates(omega, target):
    rates = lh.VitalRates(alpha=3, omega=omega, s1=0.4, sj=0.7, sa=0.8, m=1)
    assert factors(rates.life_table(), target)[0] == pytest.approx(
        factors(rates, target)[0], nan_ok=True
    )


def test_factors_are_yearly_where_ages_are_uneven():
    age, lx, mx = np.array([[0, 0.5, 1.5, 4], [1, 0.6, 0.3, 0.1], [0, 0, 2, 3]])
    (by_m, young, adult), _ = factors(lh.LifeTable(age=age, lx=lx, mx=mx), 1.05)
    for change in (by_m, young ** np.minimum(age, 1.5), adult ** np.maximum(age - 1.5, 0)):
        assert (lx * mx * change * 1.05**-age).sum() == pytest.approx(1)


def test_a_matrix_of_animals_that_breed_once():
    found, note = factors(lh.ProjectionMatrix([[0, 2], [0.5, 0]]), 1.1)
    assert list(found[:2]) == pytest.approx([1.21, 1.1])  # λ₁² is the product of the rates
    assert np.isnan(found[2]) and "no factor_Sa" in note


@pytest.mark.parametrize("target", [0, -1, np.nan, np.inf, "1"])
def test_a_target_is_a_positive_number(target):
    with pytest.raises(lh.InputError, match="target"):
        lh.analyze(lh.datasets.table1(), target_lambda=target)
