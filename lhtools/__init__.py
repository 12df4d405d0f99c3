"""Elasticity patterns of animal populations, after Henry Mollet's manuscripts.

The core of the package is all that the notebooks on the papers need:

- ``models`` has the manuscripts' mathematics. Start with ``models/vital_rates.py``, which solves a
  population, and ``models/demography.py``, which gives its biased and unbiased elasticities.
- ``plots`` draws the figures, and ``companion`` shows, saves and checks a notebook's results.
  Import them by name, as in ``from lhtools import plots``.
- ``datasets`` loads the bundled data. ``display``, ``errors`` and ``files`` are shared helpers.

The tools for users' own data are loaded on first use:

- ``applied`` reads files, analyses them, and presents the results. ``explorer`` and ``report`` are
  the public names of two of its parts.
- ``cli`` is the ``lhtools`` command.

``legacy`` keeps the import paths that only notebooks from earlier releases use.
"""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from lhtools import datasets
from lhtools.errors import InputError
from lhtools.models.constant_f import ConstantF
from lhtools.models.life_table import LifeTable
from lhtools.models.matrix import ProjectionMatrix
from lhtools.models.minimal import minimal_pattern
from lhtools.models.pattern import ElasticityPattern
from lhtools.models.vital_rates import VitalRates

if TYPE_CHECKING:
    from lhtools.applied.api import (
        analyze,
        compare,
        elasticities_by_age,
        project,
        stochastic_elasticities,
    )

__version__ = "0.3.0"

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

# Old paths such as lhtools.io.reader are found in this folder.
__path__.append(str(Path(__file__).with_name("legacy")))


def __getattr__(name: str) -> object:
    """Load the tools when one of their functions is first used."""
    if name == "api":
        return import_module("lhtools.api")
    if name not in __all__:
        raise AttributeError(f"module 'lhtools' has no attribute {name!r}")
    return getattr(import_module("lhtools.applied.api"), name)


def __dir__() -> list[str]:
    """Offer only the public names to tab completion."""
    return [*__all__, "__version__"]
