import numpy as np
import pytest
from pytest import approx

import lhtools as lh
from tests.reference import dense, leslie


@pytest.mark.parametrize("alpha", [2, 3, 10])
def test_equations_13_and_15_against_matrix_b(alpha):
    b = leslie([0] * (alpha - 1) + [0.7], np.linspace(0.5, 0.9, alpha - 1))
    b[-1, -1] = 0.8
    growth, entries = dense(b)
    sums = entries[0, -1], np.diag(entries, -1).sum(), entries[-1, -1]
    assert lh.minimal_pattern(alpha=alpha, sa=0.8, lambda1=growth) == approx(sums)


def test_the_life_span_correction_is_equation_16():
    z = 0.9 / 1.05
    gamma = (z**8 - z**7) / (z**8 - 1)
    corrected = lh.minimal_pattern(alpha=3, sa=0.9, lambda1=1.05, omega=10)
    assert corrected == approx(lh.minimal_pattern(alpha=3, sa=0.9 * (1 - gamma), lambda1=1.05))


def test_adults_that_just_replace_themselves_take_all():
    assert lh.minimal_pattern(alpha=4, sa=0.8, lambda1=0.8) == approx((0, 0, 1))


def test_a_decline_faster_than_adults_die_is_refused():
    with pytest.raises(lh.InputError, match="cannot fall faster"):
        lh.minimal_pattern(alpha=4, sa=0.9, lambda1=0.8)
