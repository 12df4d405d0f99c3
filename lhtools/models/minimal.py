"""The minimal-data model of Heppell, Caswell and Crowder (2000)."""

import numpy as np

from lhtools.models.checks import SURVIVAL_RULE, Fault, Numbers, as_numbers, refuse
from lhtools.models.geometric import graduating_share, log_survival
from lhtools.models.pattern import ElasticityPattern


def minimal_pattern(
    *, alpha: Numbers, sa: Numbers, lambda1: Numbers = 1.0, omega: Numbers = np.inf
) -> ElasticityPattern:
    """e_F, e_J and e_A from α, mean adult survival and λ alone (eqs. 15, 10 and 13).

    A finite `omega` applies the life-span correction (eqs. 16 and 17). As published, first-year
    survival is left out: `.with_first_year()` counts it.
    """
    values = as_numbers(alpha=alpha, sa=sa, lambda1=lambda1, omega=omega)
    alpha, sa, lambda1, omega = values.values()
    faults = [
        Fault("alpha", ~(np.isfinite(alpha) & (alpha >= 1)), "age at maturity is 1 or more"),
        Fault("omega", ~(omega >= alpha), "the last age is alpha or more"),
        Fault("sa", ~((sa >= 0) & (sa <= 1)), SURVIVAL_RULE),
        Fault("lambda1", ~(np.isfinite(lambda1) & (lambda1 > 0)), "growth is above 0"),
        Fault(
            "sa",
            np.isinf(omega) & (sa > lambda1),
            "a population cannot fall faster than its adults die; lower it, raise λ or give omega",
        ),
    ]
    refuse(iter(faults), values)
    gamma = graduating_share(np.log(lambda1) - log_survival(sa), omega - alpha + 1)
    staying = sa * (1 - gamma)
    with np.errstate(divide="ignore"):
        adult_years = staying / np.maximum(lambda1 - staying, 0)  # eq. 15 is 1/(α + this)
    return ElasticityPattern.from_ages(alpha, adult_years).without_first_year()
