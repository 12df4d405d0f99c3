"""Any number of named populations, whatever they were read from."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lhtools.models.checks import Array
from lhtools.models.constant_f import ConstantF
from lhtools.models.life_table import LifeTable
from lhtools.models.matrix import ProjectionMatrix
from lhtools.models.minimal import MinimalData
from lhtools.models.vital_rates import VitalRates

Model: TypeAlias = VitalRates | ConstantF | LifeTable | ProjectionMatrix
Entry = tuple[str, LifeTable | ProjectionMatrix | None, str]  # name, model or None, and note


@dataclass(frozen=True, kw_only=True)
class Populations:
    """A row of `labels` for each population. A row with no model has its reason in `note`."""

    labels: pd.DataFrame  # name, note, and any other columns that identify a population
    rates: VitalRates | None = None  # those with constant rates, as arrays
    rated: NDArray[np.intp] | None = None  # their rows, unless they are all the rows
    models: Mapping[int, LifeTable | ProjectionMatrix | MinimalData] = field(default_factory=dict)
    spreads: Mapping[str, Array] = field(default_factory=dict)  # standard deviations of `rates`
    s1_follows: Any = False  # where S₁ was not given, and so is Sj
    step: float = 1  # the years in one step of the models

    @classmethod
    def of_model(cls, model: Model) -> Populations:
        if isinstance(model, LifeTable | ProjectionMatrix):
            return cls.listed([("", model, "")])
        rates, notes = model.corrected_with_notes() if isinstance(model, ConstantF) else (model, "")
        labels = pd.DataFrame({"name": "", "note": notes}, pd.RangeIndex(np.size(rates.alpha)))
        return cls(labels=labels, rates=rates.flat())

    @classmethod
    def listed(cls, entries: Sequence[Entry]) -> Populations:
        labels = pd.DataFrame([(name, note) for name, _, note in entries], columns=["name", "note"])
        models = {row: model for row, (_, model, _) in enumerate(entries) if model is not None}
        return cls(labels=labels, models=models)

    def each(self, but: Any = None) -> Iterator[tuple[int, Any]]:
        """Each row that has a model, in order, with that model; less the rows in `but`."""
        rated = np.arange(len(self.labels))[self.rate_rows] if self.rates is not None else []
        for row in (
            np.setdiff1d([*rated, *self.models], [] if but is None else but).astype(int).tolist()
        ):
            if row in self.models:
                yield row, self.models[row]
            elif self.rates is not None:
                yield row, self.rates[int(np.searchsorted(rated, row))]

    @property
    def rate_rows(self) -> Any:
        """An index for the rows that `rates` describes."""
        return slice(None) if self.rated is None else self.rated
