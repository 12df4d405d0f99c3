"""The main view: six vital rates, and what they do."""

import re
from collections import deque
from collections.abc import Callable
from typing import Any

import ipywidgets as widgets
import numpy as np

from lhtools.analysis.advice import advice
from lhtools.analysis.plans import in_words, needed_factor
from lhtools.analysis.results import Questions
from lhtools.analysis.targets import check_target
from lhtools.errors import InputError
from lhtools.explorer import readout
from lhtools.explorer.canvas import LiveTriangle
from lhtools.explorer.controls import (
    AGES,
    FACTORS,
    FERTILITIES,
    GROWTH_RATES,
    SURVIVALS,
    Dial,
    View,
    warning,
)
from lhtools.explorer.downloads import ReportButton
from lhtools.explorer.starts import HoldsMatrices, Start, bundled_starts, uploaded_starts
from lhtools.models.changes import Change, changed
from lhtools.models.pattern import ElasticityPattern
from lhtools.models.vital_rates import VitalRates

LONGEST_TRAIL = 300


class RatesView(View):
    """`on_matrices` is given an uploaded file that holds matrices, with its name."""

    def __init__(self, start: str, on_matrices: Callable[[bytes, str], None] | None = None) -> None:
        self._on_matrices = on_matrices
        self.starts = {one.label: one for one in bundled_starts()}
        self.search = widgets.Text(placeholder="Search by name or group", layout={"width": "260px"})
        self.upload = widgets.FileUpload(description="Upload a file", layout={"width": "152px"})
        self.chooser = widgets.Select(rows=5, layout={"width": "416px"})
        sliders = {
            "alpha": ("α, first breeding", AGES[:40]),
            "omega": ("ω, last breeding", AGES),
            "s1": ("S₁, first-year survival", SURVIVALS),
            "sj": ("Sj, juvenile survival", SURVIVALS),
            "sa": ("Sa, adult survival", SURVIVALS),
            "m": ("m, daughters a year", FERTILITIES),
        }
        self.dials = {name: Dial(*parts, self.update) for name, parts in sliders.items()}
        self.target = Dial("Target λ₁", GROWTH_RATES, self.update)
        self.target.show(1.0)
        self.ages = widgets.Text(
            placeholder="all, or such as 1-6 or 7-",
            continuous_update=False,
            layout={"width": "254px"},
        )
        self.factor = Dial("Plan: survival times", FACTORS, self.update)
        self.report = ReportButton(lambda: (self.start.name, self.rates, self._asked))
        self.biased = widgets.Checkbox(description="Show the plain sums", indent=False)
        self.reset = widgets.Button(description="Reset", layout={"width": "90px"})
        self.file_note = widgets.HTML()
        self.canvas = LiveTriangle()
        self._trail: deque[ElasticityPattern] = deque(maxlen=LONGEST_TRAIL)

        controls = [widgets.HBox([self.search, self.upload]), self.chooser, *self.dials.values()]
        controls += [
            self.factor,
            widgets.HBox([widgets.Label("Plan: at ages", layout={"width": "158px"}), self.ages]),
            self.target,
            widgets.HBox([self.biased, self.reset]),
            self.report,
            self.file_note,
        ]
        super().__init__(controls, self.canvas.image)
        matches = self._matching(start)
        if not matches:
            raise InputError(f"no population matches {start!r}: try a name, or 'row 87'")
        self.chooser.options, self.chooser.value = list(self.starts), matches[0]
        self.begin(self.starts[matches[0]])
        self.search.observe(self._searched, "value")
        self.chooser.observe(self._chosen, "value")
        self.upload.observe(self._uploaded, "value")
        for control in (self.biased, self.ages):
            control.observe(lambda _: self.update(), "value")
        self.reset.on_click(lambda _: self.begin(self.start))

    def _matching(self, query: str) -> list[str]:
        """Labels that hold every word. A number must match whole, so row 8 is not row 87."""
        words = query.casefold().replace("'", "’").split()
        patterns = [rf"\b{w}\b" if w.isdigit() else re.escape(w) for w in words]
        texts = {
            k: f"{k} {s.keywords}".casefold().replace("'", "’") for k, s in self.starts.items()
        }
        return [k for k, text in texts.items() if all(re.search(p, text) for p in patterns)]

    def _list(self, labels: list[str]) -> None:
        """Change the list without choosing from it."""
        self.chooser.unobserve(self._chosen, "value")
        self.chooser.options = labels
        self.chooser.value = self.start.label if self.start.label in labels else None
        self.chooser.observe(self._chosen, "value")

    def _searched(self, _: Any) -> None:
        self._list(self._matching(self.search.value))

    def _chosen(self, _: Any) -> None:
        if self.chooser.value is not None:
            self.begin(self.starts[self.chooser.value])

    def _uploaded(self, _: Any) -> None:
        for file in self.upload.value:
            try:
                starts, account = uploaded_starts(bytes(file["content"]), file["name"])
            except InputError as error:
                if isinstance(error, HoldsMatrices) and self._on_matrices:
                    self._on_matrices(bytes(file["content"]), file["name"])
                else:
                    self.file_note.value = warning(error)
                continue
            self.file_note.value = readout.remark(account)
            fresh = {start.label: start for start in starts}
            self.starts = fresh | self.starts | fresh
            self.begin(starts[0])
            self.search.value = ""
            self._list(list(self.starts))

    def begin(self, start: Start) -> None:
        self.start, self._before = start, start.rates.solve()
        for name, dial in self.dials.items():
            dial.show(getattr(start.rates, name))
        self.factor.show(1.0)
        self._trail.clear()
        self.update()

    def _plan(self) -> Change | None:
        ages, factor = self.ages.value.strip(), self.factor.number
        if not ages and factor == 1:
            return None
        return Change.parse(f"survival{':' * bool(ages)}{ages}={factor!r}")

    def _needed(self, rates: VitalRates, plan: Change | None, target: float) -> str:
        """What takes the six rates to the target: a change at the ages of the plan, if any."""
        if plan is None or not plan.ages:
            return readout.remark("Without the plan:") * bool(plan) + readout.needed_changes(
                rates, target
            )
        factor, why = needed_factor(rates, plan, target, None)
        if why:
            return readout.remark(f"No factor at these ages gives λ₁ = {target:g}: {why}.")
        words = in_words(rates, plan._replace(factor=factor), None)
        return readout.remark(f"λ₁ is {target:g} at a factor of {factor:.4f}; {words}.")

    def update(self) -> None:
        """Redraw for the dials as they stand. If they are impossible, say so and keep the rest."""
        try:
            rates = VitalRates(**{name: dial.number for name, dial in self.dials.items()})
            check_target(target := self.target.number)
            plan = self._plan()
            now = (changed(rates, [plan]) if plan else rates).solve()
        except InputError as error:
            self.refuse(error)
            return
        acts = [str(plan)] if plan and plan.factor != 1 else []
        ages = plan.ages if plan and plan.ages else None
        self.rates, self._asked = rates, Questions(change=acts, target_lambda=target, ages=ages)
        self.report.outdate()
        self.message.value = ""
        self._trail.append(now.pattern)
        trail = ElasticityPattern(*np.transpose([self._before.pattern, *self._trail]))
        marks = {"trail": trail, "start": self._before.pattern, "now": now.pattern}
        if self.biased.value:
            marks |= {census: now.biased_pattern(census) for census in ("post", "pre")}
        self.canvas.show(self.start.group, **marks)
        self.csv = readout.scenario_csv(self.start.name, rates)
        self.numbers.value = (
            readout.sentence(self.start.name)
            + readout.before_and_after(self._before, now)
            + readout.sentence(advice(now.elasticities))
            + self._needed(rates, plan, target)
            + readout.download_link(self.csv)
            + "".join(readout.remark(f"It holds the six rates. Add --change {a}") for a in acts)
        )
