"""The main view: six vital rates, and what they do."""

import html
import re
from collections import deque
from typing import Any

import ipywidgets as widgets
import numpy as np

from lhtools.analysis.advice import advice
from lhtools.analysis.targets import check_target
from lhtools.errors import InputError
from lhtools.explorer import readout
from lhtools.explorer.canvas import LiveTriangle
from lhtools.explorer.controls import (
    AGES,
    FERTILITIES,
    GROWTH_RATES,
    SURVIVALS,
    Dial,
    View,
    warning,
)
from lhtools.explorer.starts import Start, bundled_starts, uploaded_starts
from lhtools.models.pattern import ElasticityPattern
from lhtools.models.vital_rates import VitalRates

LONGEST_TRAIL = 300


class RatesView(View):
    def __init__(self, start: str) -> None:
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
        self.biased = widgets.Checkbox(description="Show the plain sums", indent=False)
        self.reset = widgets.Button(description="Reset", layout={"width": "90px"})
        self.file_note = widgets.HTML()
        self.canvas = LiveTriangle()
        self._trail: deque[ElasticityPattern] = deque(maxlen=LONGEST_TRAIL)

        controls = [widgets.HBox([self.search, self.upload]), self.chooser, *self.dials.values()]
        controls += [
            self.target,
            widgets.HBox([self.biased, self.reset]),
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
        self.biased.observe(lambda _: self.update(), "value")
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
                self.file_note.value = warning(error)
                continue
            text = html.escape(account).replace("\n", "<br>")
            self.file_note.value = f'<p style="line-height:1.3;color:#555">{text}</p>'
            fresh = {start.label: start for start in starts}
            self.starts = fresh | self.starts | fresh
            self.begin(starts[0])
            self.search.value = ""
            self._list(list(self.starts))

    def begin(self, start: Start) -> None:
        self.start, self._before = start, start.rates.solve()
        for name, dial in self.dials.items():
            dial.show(getattr(start.rates, name))
        self._trail.clear()
        self.update()

    def update(self) -> None:
        """Redraw for the dials as they stand. If they are impossible, say so and keep the rest."""
        try:
            rates = VitalRates(**{name: dial.number for name, dial in self.dials.items()})
            check_target(target := self.target.number)
        except InputError as error:
            self.refuse(error)
            return
        self.rates, now = rates, rates.solve()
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
            + readout.needed_changes(rates, target)
            + readout.download_link(self.csv)
        )
