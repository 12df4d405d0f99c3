"""The solver against 120-digit arithmetic, where the printed formulas lose their digits."""

import itertools

import numpy as np
import pytest

import lhtools as lh
from tests.reference import high_precision

BESIDE = [0, *(sign * 10.0**-k for k in (2, 3, 4, 5, 6, 8, 11, 14) for sign in (1, -1))]
AGES = [(1, 5), (2.5, 17.25), (15, 1000)]


def with_growth(growth, **rates):
    return vars(lh.VitalRates(m=1, **rates).with_growth(growth))


CASES = {
    "Sa at and beside lambda": [
        with_growth(0.9 * (1 + gap), alpha=a, omega=w, sj=sj, sa=0.9)
        for gap, (a, w), sj in itertools.product(BESIDE, AGES, (0.6, 0.9))
    ],
    "lambda at and beside 1": [
        with_growth(1 + gap, alpha=a, omega=w, sj=0.7, sa=sa)
        for gap, (a, w), sa in itertools.product(BESIDE, AGES, (0.5, 0.99, 1))
    ],
    "Sa above lambda": [
        with_growth(growth, alpha=a, omega=w, sj=sj, sa=0.95)
        for growth, (a, w), sj in itertools.product((0.7, 0.9), AGES, (0.4, 0.95))
    ],
    "extremes": [
        {"alpha": a, "omega": w, "sj": 0.5, "s1": 0.1, "sa": sa, "m": m}
        for (a, w), sa, m in itertools.product(
            [*AGES, (1, 1), (7, 7), (3, 3 + 1e-9), (0.25, 4), (1, 1000), (35, 1e9)],
            (0, 1e-9, 0.5, 1),
            (1e-6, 1e-2, 1, 1e8),
        )
    ],
    "no last age": [
        {"alpha": a, "omega": np.inf, "sj": 0.3, "sa": sa, "m": m}
        for a, sa, m in itertools.product((1, 4.5, 40), (0, 0.6, 0.999), (1e-6, 1, 1e8))
    ],
}


def results(rates):
    solved = rates.solve()
    values = {name: getattr(solved, name) for name in ("lambda1", "R0", "Abar", "mu1", "T")}
    values |= dict(zip(("E_m", "E_Sj", "E_Sa"), solved.elasticities, strict=True))
    return values | {"E_alpha": solved.E_alpha, "E_omega": solved.E_omega}


@pytest.mark.parametrize("family", CASES)
def test_right_to_ten_digits_alone_and_in_an_array(family):
    cases = CASES[family]
    together = results(lh.VitalRates(**{key: [case[key] for case in cases] for key in cases[0]}))
    for row, case in enumerate(cases):
        alone = results(lh.VitalRates(**case))
        for name, right in high_precision(**case).items():
            # The reference's own rounding leaves up to 1e-70 where the value is 0.
            zero = abs(right) < 1e-70
            expected = pytest.approx(right, rel=1e-10, abs=1e-10 if zero else 0)
            assert alone[name] == expected, (name, case)
            assert together[name][row] == expected, (name, case)


def test_immortal_adults_have_a_growth_rate_but_no_cohort_figures():
    solved = lh.VitalRates(alpha=2, omega=np.inf, sj=1, s1=0.5, sa=1, m=2).solve()
    assert solved.lambda1 == pytest.approx((1 + 5**0.5) / 2, rel=1e-14)
    assert solved.R0 == solved.mu1 == solved.T == np.inf
    assert solved.E_omega == 0
    assert solved.pseudo_stochastic_pattern == (0, 0, 1)
