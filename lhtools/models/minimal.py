"""The minimal-data model of Heppell, Caswell and Crowder (2000)."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from lhtools.models.checks import SURVIVAL_RULE, Fault, Numbers, as_numbers, refuse
from lhtools.models.demography import Demography
from lhtools.models.geometric import graduating_share, log_survival
from lhtools.models.pattern import ElasticityPattern


def minimal_faults(values: Mapping[str, Numbers]) -> Iterator[Fault]:
    alpha, sa, lambda1, omega = (values[name] for name in MinimalData._fields)
    yield Fault("alpha", ~(np.isfinite(alpha) & (alpha >= 1)), "age at maturity is 1 or more")
    yield Fault("omega", ~(omega >= alpha), "the last age is alpha or more")
    yield Fault("sa", ~((sa >= 0) & (sa <= 1)), SURVIVAL_RULE)
    yield Fault("lambda1", ~(np.isfinite(lambda1) & (lambda1 > 0)), "growth is above 0")
    yield Fault(
        "sa",
        np.isinf(omega) & (sa > lambda1) & (sa <= 1),
        "a population cannot fall faster than its adults die; lower it, raise λ or give omega",
    )


class MinimalData(NamedTuple):
    """All that the model needs to know of a population."""

    alpha: Numbers
    sa: Numbers
    lambda1: Numbers
    omega: Numbers

    def solve(self) -> Demography:
        r = np.log(self.lambda1)
        gamma = graduating_share(r - log_survival(self.sa), self.omega - self.alpha + 1)
        staying = self.sa * (1 - gamma)
        with np.errstate(divide="ignore"):
            years = staying / np.maximum(self.lambda1 - staying, 0)  # eq. 15 is 1/(α + this)
        unknown = dict.fromkeys(["R0", "mu1", "T"], np.nan)
        ages = {"alpha": self.alpha, "adult_years": years, "Abar": self.alpha + years}
        return Demography(r=r, first_share=1 / (1 + years), **ages, **unknown)


def minimal_pattern(
    *, alpha: Numbers, sa: Numbers, lambda1: Numbers = 1.0, omega: Numbers = np.inf
) -> ElasticityPattern:
    """e_F, e_J and e_A from α, mean adult survival and λ alone (eqs. 15, 10 and 13).

    A finite `omega` applies the life-span correction (eqs. 16 and 17). As published, first-year
    survival is left out: `.with_first_year()` counts it.
    """
    values = as_numbers(alpha=alpha, sa=sa, lambda1=lambda1, omega=omega)
    refuse(minimal_faults(values), values)
    return MinimalData(**values).solve().elasticities.without_first_year()
