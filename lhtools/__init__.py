"""Elasticity patterns of animal populations, after Henry Mollet's manuscripts."""

from lhtools import datasets
from lhtools.api import analyze, compare, elasticities_by_age, project, stochastic_elasticities
from lhtools.errors import InputError
from lhtools.models.constant_f import ConstantF
from lhtools.models.life_table import LifeTable
from lhtools.models.matrix import ProjectionMatrix
from lhtools.models.minimal import minimal_pattern
from lhtools.models.pattern import ElasticityPattern
from lhtools.models.vital_rates import VitalRates

__version__ = "0.1.0"

__all__ = [
    "ConstantF",
    "ElasticityPattern",
    "InputError",
    "LifeTable",
    "ProjectionMatrix",
    "VitalRates",
    "analyze",
    "compare",
    "datasets",
    "elasticities_by_age",
    "minimal_pattern",
    "project",
    "stochastic_elasticities",
]
