"""The explorer: both views, as tabs."""

import ipywidgets as widgets

from lhtools.explorer.controls import WithStill
from lhtools.explorer.minimal_view import MinimalView
from lhtools.explorer.rates_view import RatesView


class Explorer(WithStill, widgets.Tab):
    """`start` finds the first population, as the search box does: 'killer whale', 'row 87'."""

    def __init__(self, start: str = "row 87") -> None:
        self.full, self.minimal = RatesView(start), MinimalView()
        self.image = self.full.canvas.image
        super().__init__([self.full, self.minimal], titles=["Six vital rates", "Minimal data"])

    def __repr__(self) -> str:
        return "The explorer appears here when the notebook runs."
