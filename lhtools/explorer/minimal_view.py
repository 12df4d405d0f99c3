"""The view for a species with almost no data: α, adult survival and λ."""

import ipywidgets as widgets

from lhtools.analysis.advice import advice
from lhtools.errors import InputError
from lhtools.explorer import readout
from lhtools.explorer.canvas import LiveTriangle
from lhtools.explorer.controls import Dial, warning
from lhtools.models.minimal import minimal_pattern
from lhtools.models.pattern import RATE_NAMES

ABOUT = (
    '<p style="line-height:1.4">The model of Heppell, Caswell and Crowder (2000). Its adults have '
    "no last age, so it overstates adult survival where that is near λ. If the trend is unknown, "
    "leave λ at 1. Their published sums leave out first-year survival.</p>"
)


class MinimalView(widgets.HBox):
    def __init__(self) -> None:
        settings = {
            "alpha": ("α, first breeding", 5, 1, 40, 1),
            "sa": ("Adult survival", 0.85, 0, 1, 0.005),
            "lambda1": ("λ, yearly growth", 1, 0.5, 2, 0.01),
        }
        self.dials = {}
        for name, (label, value, low, high, step) in settings.items():
            slider = widgets.FloatSlider(min=low, max=high, step=step)
            self.dials[name] = Dial(label, slider, self.update)
            self.dials[name].show(value)
        self.message, self.numbers = widgets.HTML(), widgets.HTML()
        self.canvas = LiveTriangle(marks=("pre", "now"))
        controls = [*self.dials.values(), widgets.HTML(ABOUT), self.message]
        super().__init__(
            [
                widgets.VBox(controls, layout={"width": "430px"}),
                widgets.Box([self.canvas.image], layout={"align_items": "flex-start"}),
                widgets.VBox([self.numbers], layout={"width": "320px"}),
            ],
            layout={"flex_flow": "row wrap"},
        )
        self.update()

    def update(self) -> None:
        try:
            published = minimal_pattern(**{name: dial.number for name, dial in self.dials.items()})
        except InputError as error:
            self.message.value = warning(f"{error}. The last possible setting is still shown.")
            return
        counted = published.with_first_year()
        self.message.value = ""
        self.canvas.show("", pre=published, now=counted)
        columns = (map("{:.3f}".format, pattern) for pattern in (published, counted.normalized()))
        rows = [("share", "published", "with S₁"), *zip(RATE_NAMES, *columns, strict=True)]
        self.numbers.value = readout.table(rows) + readout.sentence(advice(counted))
