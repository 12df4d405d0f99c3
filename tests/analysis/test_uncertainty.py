import numpy as np
import pandas as pd
import pytest
from scipy import stats

import lhtools as lh

ONCE = {"alpha": 1, "omega": 1, "Sj": 0.5, "Sa": 0.0, "m": 2.0}  # so λ₁ = S₁·m
SHARES = ["P_m_largest", "P_Sj_largest", "P_Sa_largest"]


def interval(**columns):
    row = lh.analyze(pd.DataFrame([ONCE | columns]), draws=100_000).iloc[0]
    return [row["lambda1_lo"], row["lambda1_hi"]]


def test_survival_is_beta_and_s1_follows_sj():
    beta = 2 * stats.beta(12, 12).ppf([0.025, 0.975])  # mean 0.5, sd 0.1
    assert interval(Sj_sd=0.1) == pytest.approx(beta, rel=0.01)
    assert interval(S1_sd=0.1) == pytest.approx(beta, rel=0.01)
    assert interval(S1=0.5, Sj_sd=0.1) == pytest.approx([1, 1])


def test_fertility_is_lognormal():
    lognormal = stats.lognorm(np.sqrt(np.log(1.25)), scale=2 / np.sqrt(1.25))
    assert (lognormal.mean(), lognormal.std()) == pytest.approx((2, 1))
    assert interval(m_sd=1) == pytest.approx(0.5 * lognormal.ppf([0.025, 0.975]), rel=0.02)


def test_the_seed_fixes_the_output():
    path = lh.datasets.example("rates_with_sd.csv")
    first, again, other = (lh.analyze(path, draws=200, seed=seed) for seed in (3, 3, 4))
    assert first.equals(again) and not first.equals(other)
    assert list(first[SHARES].sum(axis=1)) == pytest.approx([1, 1, 1])
    assert (first["En_Sa_lo"] < first["En_Sa"]).all() and (first["En_Sa"] < first["En_Sa_hi"]).all()


def test_the_tie_at_alpha_one_counts_half_for_each():
    row = lh.analyze(pd.DataFrame([ONCE | {"m_sd": 1}]), draws=50).iloc[0]
    assert list(row[SHARES]) == [0.5, 0.5, 0]


def test_an_impossible_deviation_names_its_row(file):
    path = file("alpha,omega,Sj,Sa,m,Sa_sd\n1,5,.5,.9,2,.1\n1,5,.5,.9,2,.3\n")
    with pytest.raises(lh.InputError, match=r"row 3, column F: Sa_sd = \.3: no beta"):
        lh.analyze(path, draws=10)
    assert list(lh.analyze(path, draws=10, skip_invalid=True)["lambda1_lo"].isna()) == [False, True]


def test_draws_need_deviations_and_a_sensible_count():
    with pytest.raises(lh.InputError, match="add a column S1_sd"):
        lh.analyze(lh.datasets.table1(), draws=10)
    with pytest.raises(lh.InputError, match="draws = 0"):
        lh.analyze(lh.datasets.example("rates_with_sd.csv"), draws=0)
