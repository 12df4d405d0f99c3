"""The explorer: its three views, as tabs."""

import ipywidgets as widgets

from lhtools.explorer.controls import WithStill
from lhtools.explorer.minimal_view import MinimalView
from lhtools.explorer.rates_view import RatesView
from lhtools.explorer.stages_view import StagesView


class Explorer(WithStill, widgets.Tab):
    """`start` finds the first population, as the search box does: 'killer whale', 'row 87'."""

    def __init__(self, start: str = "row 87") -> None:
        self.full = RatesView(start, self._show_matrices)
        self.minimal, self.stages = MinimalView(), StagesView()
        self.image = self.full.canvas.image
        titles = ["Six vital rates", "Minimal data", "Matrix or stages"]
        super().__init__([self.full, self.minimal, self.stages], titles=titles)

    def _show_matrices(self, data: bytes, file_name: str) -> None:
        self.stages.take(data, file_name)
        self.selected_index = 2

    def __repr__(self) -> str:
        return "The explorer appears here when the notebook runs."
