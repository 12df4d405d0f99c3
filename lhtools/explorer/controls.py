"""The parts that the widgets share."""

import html
import math
from collections.abc import Callable

import ipywidgets as widgets

from lhtools.errors import InputError
from lhtools.io.numbers import to_number


def warning(text: object) -> str:
    style = "border-left:4px solid #D55E00;background:#fdf1e8;color:#222;padding:4px 10px"
    lines = html.escape(str(text)).replace("\n", "<br>")
    return f'<div role="alert" style="{style};line-height:1.4">{lines}</div>'


class Dial(widgets.HBox):
    """A slider with a box for typing. The box rules, so it can hold what the slider cannot."""

    def __init__(
        self, label: str, slider: widgets.FloatSlider, changed: Callable[[], None]
    ) -> None:
        self.label, self.slider, self._changed, self._quiet = label, slider, changed, False
        slider.readout, slider.layout.width = False, "170px"
        self.box = widgets.Text(continuous_update=False, layout={"width": "84px"})
        self._exact = (self.box.value, math.nan)
        slider.observe(self._slid, "value")
        self.box.observe(self._typed, "value")
        super().__init__([widgets.Label(label, layout={"width": "158px"}), slider, self.box])

    @property
    def number(self) -> float:
        text = self.box.value
        if text == self._exact[0]:
            return self._exact[1]
        if math.isnan(value := to_number(text.strip().replace(",", "."))):
            raise InputError(f"{self.label}: {text!r} is not a number")
        return value

    def show(self, value: float, *, typed: bool = False) -> None:
        """Move both parts, with no callback. The box shows five digits but keeps them all."""
        self._quiet = True
        try:
            if not typed:
                self._exact = (f"{value:.5g}", value)
                self.box.value = self._exact[0]
            ends = self.slider.min, self.slider.max
            if isinstance(self.slider, widgets.FloatLogSlider):
                ends = 10 ** ends[0], 10 ** ends[1]
            self.slider.value = min(max(value, ends[0]), ends[1])
        finally:
            self._quiet = False

    def _slid(self, _: object) -> None:
        if not self._quiet:
            self.show(float(f"{self.slider.value:.4g}"))
            self._changed()

    def _typed(self, _: object) -> None:
        if self._quiet:
            return
        self._exact = ("\0", math.nan)
        try:
            self.show(self.number, typed=True)
        except InputError:
            pass  # the view reads the number too, and shows the message
        self._changed()
