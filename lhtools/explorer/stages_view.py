"""The view for a matrix or a table of stages: a factor on each of the three rates."""

from typing import Any

import ipywidgets as widgets
import numpy as np

from lhtools import datasets
from lhtools.analysis.advice import advice
from lhtools.analysis.results import Questions
from lhtools.errors import InputError
from lhtools.explorer import readout
from lhtools.explorer.canvas import LiveTriangle
from lhtools.explorer.controls import FACTORS, Dial, View, warning
from lhtools.explorer.downloads import ReportButton
from lhtools.explorer.starts import read_upload
from lhtools.models.changes import Change, changed, three_rates
from lhtools.models.matrix import ProjectionMatrix
from lhtools.models.pattern import RATE_NAMES

EXAMPLES = ("stage_table.csv", "stage_matrix.csv", "leslie_matrix.csv")
WIDE: dict[str, Any] = {"layout": {"width": "416px"}, "style": {"description_width": "154px"}}


class StagesView(View):
    def __init__(self) -> None:
        self.models: dict[str, tuple[str, Any]] = {}
        for path in map(datasets.example, EXAMPLES):
            self.models |= {one[0]: one[1:] for one in read_upload(path.read_bytes(), path.name)[0]}
        self.upload = widgets.FileUpload(description="Upload a file", layout={"width": "152px"})
        self.chooser = widgets.Select(options=list(self.models), rows=4, layout=WIDE["layout"])
        censuses = [("after breeding (post)", "post"), ("before breeding (pre)", "pre")]
        self.census = widgets.RadioButtons(options=censuses, description="Census", **WIDE)
        self.first_adult = widgets.Dropdown(description="First adult class", **WIDE)
        self.dials = [
            Dial(f"{name.capitalize()} times", FACTORS, self.update) for name in RATE_NAMES
        ]
        self.reset = widgets.Button(description="Reset", layout={"width": "90px"})
        self.report = ReportButton(lambda: self._scenario)
        self.file_note, self.canvas = widgets.HTML(), LiveTriangle()
        controls = [self.upload, self.chooser, self.census, self.first_adult, *self.dials]
        super().__init__([*controls, self.reset, self.report, self.file_note], self.canvas.image)
        self.begin()
        self.chooser.observe(self.begin, "value")
        self.reset.on_click(self.begin)
        self.upload.observe(self._uploaded, "value")
        for control in (self.census, self.first_adult):
            control.observe(lambda _: self.update(), "value")

    def _uploaded(self, _: Any) -> None:
        for file in self.upload.value:
            self.take(bytes(file["content"]), file["name"])

    def take(self, data: bytes, file_name: str) -> None:
        try:
            found, account = read_upload(data, file_name)
        except InputError as error:
            self.file_note.value = warning(error)
            return
        self.file_note.value = readout.remark(account)
        self.models |= {one[0]: one[1:] for one in found}
        self.chooser.unobserve(self.begin, "value")
        self.chooser.options = list(self.models)
        self.chooser.value = found[0][0]
        self.chooser.observe(self.begin, "value")
        self.begin()

    def begin(self, _: Any = None) -> None:
        self.name, self.model = self.models[self.chooser.value]
        for dial in self.dials:
            dial.show(1.0)
        labels = []
        if isinstance(self.model, ProjectionMatrix):
            labels = self.model.labels or [str(i + 1) for i in range(len(self.model.a))]
        classes = [(label, number) for number, label in enumerate(labels, 1)]
        self.first_adult.options = [("by the census", 0), *classes[1:]]
        self.first_adult.value, self.first_adult.disabled = 0, not labels
        self.update()

    def _plan(self, model: Any, census: str, first_adult: int | None) -> list[Change]:
        parts = three_rates(model, census, first_adult)
        factors = [dial.number for dial in self.dials]
        if not all(0 <= factor < np.inf for factor in factors):
            raise InputError("a factor is a number of 0 or more")
        return [part._replace(factor=k) for part, k in zip(parts, factors, strict=True) if k != 1]

    def update(self) -> None:
        census, first_adult = self.census.value, self.first_adult.value or None
        is_matrix = isinstance(self.model, ProjectionMatrix)
        asked = (census, first_adult) if is_matrix else ()
        try:
            model = changed(self.model, [])
            before = model.solve(*asked)
            if np.isnan(before.alpha):
                raise InputError(
                    "the first class that breeds is the last: name the first adult class"
                )
            holder = (
                model.census_of_parts(*asked) if isinstance(model, ProjectionMatrix) else census
            )
            plan = self._plan(model, holder, first_adult)
            now = changed(model, plan, holder).solve(*asked)
        except InputError as error:
            self.refuse(error)
            return
        questions = Questions(census=holder, first_adult=first_adult, change=list(map(str, plan)))
        self._scenario, self.now, self.message.value = (self.name, model, questions), now, ""
        self.report.outdate()
        sums = {census: now.biased_pattern(census)}
        self.canvas.show("", start=before.pattern, now=now.pattern, **sums)
        notes = self.model.notes_for(*asked) if is_matrix else ["ages need no census"]
        self.numbers.value = (
            readout.sentence(self.name)
            + readout.before_and_after(before, now)
            + readout.sentence(advice(now.elasticities))
            + readout.remark("; ".join([f"α is {now.alpha:.3g}", *notes]) + ".")
        )
