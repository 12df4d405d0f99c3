"""Constant rates from what was measured: litters, instantaneous mortality, and a known trend."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from lhtools.io.layouts.table import Table
from lhtools.models.checks import Array, Fault
from lhtools.models.minimal import minimal_faults
from lhtools.models.vital_rates import VitalRates, log_characteristic

MORTALITIES = {"s1": ("z1",), "sj": ("zj", "z"), "sa": ("za", "z")}
MEASURED = {"litter", "cycle", "sex_ratio", "lambda", "z", "z1", "zj", "za"}
SYMBOLS = {"s1": "S1", "sj": "Sj", "m": "m"}


@dataclass
class Conversion:
    """One table's columns by field, as they are turned into the six rates."""

    table: Table
    columns: dict[str, int]  # a rate that was worked out points to the column it came from
    values: dict[str, Array]
    faults: list[Fault] = field(default_factory=list)
    notes: list[tuple[Any, str, Any]] = field(default_factory=list)  # rows, text, its number
    solved: dict[str, Array] = field(default_factory=dict)

    def blank(self, name: str) -> Any:
        if name not in self.values:
            return np.ones(self.table.size, bool)
        return self.table.missing(self.columns[name], self.values[name])

    def _or_assumed(self, name: str, default: float, said: str, rows: Any = True) -> Array:
        self.notes.append((self.blank(name) & rows, said, default))
        return np.where(self.blank(name), default, self.values.get(name, default))

    def convert(self) -> None:
        values = self.values
        if "litter" in values:
            given = ~self.blank("litter")
            cycle = self._or_assumed("cycle", 1, "one litter a year was assumed", given)
            share = self._or_assumed(
                "sex_ratio", 0.5, "half the young were assumed daughters", given
            )
            bad_cycle, bad_share = ~((cycle > 0) & (cycle < np.inf)), ~((share > 0) & (share <= 1))
            self.faults.append(Fault("cycle", bad_cycle, "give the years between litters"))
            self.faults.append(Fault("sex_ratio", bad_share, "give the share of daughters, as 0.5"))
            yearly = np.where(bad_share, 1, share) / np.where(bad_cycle, 1, cycle)
            values["m"], self.columns["m"] = values["litter"] * yearly, self.columns["litter"]
            self.notes.append((given, "m = {:.6g} daughters a year, from the litter", values["m"]))
        for rate, sources in MORTALITIES.items():
            source = next((name for name in sources if name in values), None)
            if source and rate not in values:
                rule = "an instantaneous mortality is 0 or more"
                self.faults.append(Fault(source, values[source] < 0, rule))
                values[rate] = np.exp(-np.abs(values[source]))
                self.columns[rate] = self.columns[source]
                text = f"{rate.capitalize()} = {{:.6g}}, as e^−Z of an instantaneous mortality"
                self.notes.append((~self.blank(rate), text, values[rate]))
        if converted := [~self.blank(name) for name in ("z", "z1", "zj", "za") if name in values]:
            warning = "if a mortality is the share that dies in a year, give 1 minus it as survival"
            self.notes.append((np.any(converted, axis=0), warning, 0))

    def minimal_rows(self) -> tuple[Any, dict[str, Array]]:
        """The rows that give no fertility and no survival of the young, and Heppell's inputs."""
        unknown = self.blank("sj") | (self.columns.get("sj") == self.columns["sa"]) & (
            self.blank("lambda") | self.blank("omega")
        )
        rows = unknown & self.blank("m") & self.blank("f") & self.blank("s1")
        if not rows.any():
            return rows, {}
        inputs = {name: self.values[name] for name in ("alpha", "sa")}
        inputs["lambda1"] = self._or_assumed("lambda", 1, "λ₁ = 1 was assumed, not found", rows)
        inputs["omega"] = self._or_assumed(
            "omega", np.inf, "adults were assumed never to age", rows
        )
        for name, broken, rule in minimal_faults(inputs):
            self.faults.append(Fault(name.removesuffix("1"), broken & rows, rule))
        return rows, inputs

    def solve_missing(self, rows: Any, s1_blank: Any) -> None:
        """Where `lambda` is given, find the one rate that is not. A blank S1 stands for Sj."""
        rows = rows & ~self.blank("lambda")
        if not rows.any() or "f" in self.values:
            return
        growth, no_m, no_sj = self.values["lambda"], self.blank("m"), self.blank("sj")
        rates = {
            name: self.values.get(name, growth * np.nan) for name in VitalRates.__annotations__
        }
        # A table with every rate but S1 is complete, so a λ that fits it, or that cannot, is left.
        complete = ~no_m & ~no_sj
        optional = complete & ("s1" not in self.columns)
        no_s1 = s1_blank & (no_sj | complete)
        unit = rates | {"m": np.where(no_m, 1, rates["m"]), "sj": np.where(no_sj, 1, rates["sj"])}
        unit["s1"] = np.where(no_s1 | complete, 1, rates["s1"])
        years = np.where(no_sj, rates["alpha"] - 1 + no_s1, 1)  # f is proportional to this power
        with np.errstate(all="ignore"):
            value = np.exp(-log_characteristic(np.log(growth), **unit) / years)
            fitting = np.abs(np.log(value / rates["s1"])) < 5e-4 * rates["alpha"]
        possible = (value > 0) & (value <= np.where(no_m, 1e300, 1 + 1e-12)) & (years > 0)
        result_column = self.table.headers[self.columns["lambda"]].endswith(("1", "₁"))
        wanted = rows & (no_m ^ no_sj | complete & no_s1) & ~(complete & (fitting | result_column))
        unused = wanted & optional & ~possible
        unused |= rows & complete & ~no_s1 & ~fitting & (not result_column)
        self.notes.append(
            (unused, "the rates do not give the lambda of {:g}, which was not used", growth)
        )
        wanted &= possible | ~optional
        for name, missing in {"m": no_m, "sj": no_sj, "s1": no_s1}.items():
            here, symbol = wanted & missing, SYMBOLS[name]
            if here.any():
                rule = f"no possible {symbol} gives this growth; check it and the other rates"
                self.faults.append(
                    Fault("lambda", here & ~possible & ~(no_sj & (name == "s1")), rule)
                )
                found = np.where(possible, value if name == "m" else np.minimum(value, 1), 0.5)
                self.values[name] = np.where(here, found, rates[name])
                self.solved[f"solved_{symbol}"] = np.where(here & possible, found, np.nan)
                self.notes.append((here, f"{symbol} = {{:.6g}} was solved from lambda", found))

    def written_notes(self) -> Mapping[int, list[str]]:
        notes: dict[int, list[str]] = {}
        for rows, text, numbers in self.notes:
            for row in np.flatnonzero(rows).tolist():
                notes.setdefault(row, []).append(
                    text.format(numbers[row] if np.ndim(numbers) else numbers)
                )
        return notes
