"""What the two constant-rate models share: validated, frozen fields of one shape."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from typing import Any, ClassVar, Self

import numpy as np

from lhtools.display import preview
from lhtools.errors import InputError
from lhtools.models.checks import Numbers, as_numbers, check_classes, rate_faults, refuse

COLUMNS = {
    "alpha": "alpha",
    "omega": "omega",
    "s1": "S1",
    "sj": "Sj",
    "sa": "Sa",
    "m": "m",
    "f": "F",
    "abar": "Abar",
}


class RateSet:
    __dataclass_fields__: ClassVar[dict[str, Any]]
    alpha: Numbers
    omega: Numbers

    def __post_init__(self) -> None:
        given = dict(vars(self))
        if given.get("s1", 0) is None:
            del given["s1"]
        values = as_numbers(**given)
        refuse(rate_faults(values), values)
        for name in vars(self):
            value = values.get(name, values["sj"])
            object.__setattr__(self, name, value if value.ndim else float(value))

    @classmethod
    def from_table(cls, table: Mapping[str, Numbers]) -> Self:
        """From a DataFrame, or one row of it, with the columns alpha, omega, Sj, Sa and so on."""
        columns = {field.name: COLUMNS[field.name] for field in dataclasses.fields(cls)}
        if absent := [c for c in columns.values() if c not in table and c != "S1"]:
            raise InputError(f"the table has no column {', '.join(absent)}: add or rename it")
        return cls(**{name: table[c] for name, c in columns.items() if c in table})

    def replace(self, **changes: Numbers) -> Self:
        """A copy with some rates changed. Changing `sj` leaves S₁ as it was."""
        return dataclasses.replace(self, **changes)

    def flat(self) -> Self:
        """The same populations as one-dimensional arrays, even if there is only one."""
        if np.ndim(self.alpha) == 1:
            return self
        return self.replace(**{name: np.ravel(value) for name, value in vars(self).items()})

    def __getitem__(self, rows: Numbers) -> Self:
        """Some of the populations, chosen as from a NumPy array."""
        return self.replace(**{name: np.asarray(v)[rows] for name, v in vars(self).items()})

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and all(
            np.array_equal(value, getattr(other, name)) for name, value in vars(self).items()
        )

    def __hash__(self) -> int:
        return hash(tuple(tuple(np.ravel(value).tolist()) for value in vars(self).values()))

    def _repr_html_(self) -> str:
        return preview("Vital rates", {COLUMNS[name]: v for name, v in vars(self).items()})

    def _whole_ages(self, *, endless: bool = False) -> tuple[int, float]:
        """α and ω of one population that a table or matrix with a step of 1 can hold."""
        if np.ndim(self.alpha):
            raise InputError("a table or matrix holds one population: choose it with rates[row]")
        fits = self.omega.is_integer() or (endless and np.isinf(self.omega))
        if not (fits and self.alpha.is_integer()):
            raise InputError(
                f"alpha = {self.alpha:g}, omega = {self.omega:g}: age classes need whole, finite "
                "ages. Round them, or use solve(), which takes any"
            )
        check_classes(self.alpha if endless else self.omega, "Use solve() instead")
        return int(self.alpha), self.omega
