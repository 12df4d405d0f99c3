"""The arrows of the report's life cycle."""

import numpy as np
import pytest

import lhtools as lh
from lhtools.applied.report.life_cycle import life_cycle_of
from lhtools.applied.sources import read_source
from tests.report.reading import EXAMPLES, TURTLE


def life_cycles(path):
    populations = read_source(path, {}, quiet=True).populations
    return [life_cycle_of(population) for _, population in populations.each()]


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_no_more_animals_leave_a_stage_than_were_in_it(path):
    for cycle in life_cycles(path):
        assert (cycle.survival >= 0).all() and (cycle.survival.sum(axis=0) <= 1).all()


def test_the_arrows_that_leave_a_stage_add_up_to_its_survival():
    (cycle,) = life_cycles(TURTLE)
    assert cycle.survival.sum(axis=0) == pytest.approx([0.675, 0.75, 0.676, 0.743, 0.809], abs=1e-3)
    assert 0 < cycle.survival[2, 1] < cycle.survival[1, 1] < 0.75


@pytest.mark.parametrize("name", ["life_tables_long.csv", "life_table.csv", "rates.csv"])
def test_the_arrows_imply_the_growth_rate_of_the_verdict(name):
    path = lh.datasets.example(name)
    for cycle, growth in zip(life_cycles(path), lh.analyze(path)["lambda1"], strict=True):
        # The survivors of a year give birth at its end.
        matrix = cycle.survival + cycle.births @ cycle.survival
        assert np.abs(np.linalg.eigvals(matrix)).max() == pytest.approx(growth)
