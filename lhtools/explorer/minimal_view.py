"""The view for a species with almost no data: α, adult survival and λ."""

import ipywidgets as widgets

from lhtools.analysis.advice import advice
from lhtools.errors import InputError
from lhtools.explorer import readout
from lhtools.explorer.canvas import LiveTriangle
from lhtools.explorer.controls import AGES, GROWTH_RATES, SURVIVALS, Dial, View
from lhtools.models.minimal import minimal_pattern
from lhtools.models.pattern import RATE_NAMES

ABOUT = (
    '<p style="line-height:1.4">The model of Heppell, Caswell and Crowder (2000). Its adults have '
    "no last age, so it overstates adult survival where that is near λ. If the trend is unknown, "
    "leave λ at 1. Their published sums leave out first-year survival.</p>"
)


class MinimalView(View):
    def __init__(self) -> None:
        self.dials = {
            "alpha": Dial("α, first breeding", AGES[:40], self.update),
            "sa": Dial("Adult survival", SURVIVALS, self.update),
            "lambda1": Dial("λ, yearly growth", GROWTH_RATES, self.update),
        }
        for dial, value in zip(self.dials.values(), (5, 0.85, 1), strict=True):
            dial.show(value)
        self.canvas = LiveTriangle(marks=("pre", "now"))
        super().__init__([*self.dials.values(), widgets.HTML(ABOUT)], self.canvas.image)
        self.update()

    def update(self) -> None:
        try:
            published = minimal_pattern(**{name: dial.number for name, dial in self.dials.items()})
        except InputError as error:
            self.refuse(error)
            return
        counted = published.with_first_year()
        self.message.value = ""
        self.canvas.show("", pre=published, now=counted)
        columns = (map("{:.3f}".format, pattern) for pattern in (published, counted.normalized()))
        rows = [("share", "published", "with S₁"), *zip(RATE_NAMES, *columns, strict=True)]
        self.numbers.value = readout.table(rows) + readout.sentence(advice(counted))
