"""The parts that the widgets share."""

import base64
import contextlib
import html
import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets as widgets

from lhtools.errors import InputError
from lhtools.io.formats.numbers import to_number


def warning(text: object) -> str:
    style = "border-left:4px solid #D55E00;background:#fdf1e8;color:#222;padding:4px 10px"
    lines = html.escape(str(text)).replace("\n", "<br>")
    return f'<div role="alert" style="{style};line-height:1.4">{lines}</div>'


def evenly(low: float, high: float, step: float) -> list[float]:
    return [round(low + step * n, 6) for n in range(round((high - low) / step) + 1)]


AGES = [*evenly(1, 40, 1), *evenly(45, 100, 5), *evenly(110, 210, 20), math.inf]
SURVIVALS = evenly(0, 1, 0.005)
FERTILITIES = sorted({float(f"{10**power:.2g}") for power in evenly(-2, 3, 0.02)})
FACTORS = evenly(0.5, 1.5, 0.01)
GROWTH_RATES = evenly(0.5, 2, 0.01)


class WithStill:
    """A widget that leaves its `image` behind where widgets do not show, as on GitHub."""

    image: widgets.Image

    def _repr_mimebundle_(self, **options: Any) -> Any:
        still = {"image/png": base64.b64encode(self.image.value).decode()}
        live = super()._repr_mimebundle_(**options)  # type: ignore[misc]
        return live | still, {"image/png": {"alt": repr(self)}}


class Dial(widgets.HBox):
    """A slider with a box for typing. The box rules, so it can hold what the slider cannot."""

    def __init__(self, label: str, stops: Sequence[float], changed: Callable[[], None]) -> None:
        self.label, self.stops, self._changed, self._quiet = label, stops, changed, False
        # It counts stops: a browser would round any other value, and send that back as a move.
        self.slider = widgets.IntSlider(
            max=len(stops) - 1, readout=False, layout={"width": "170px"}
        )
        self.box = widgets.Text(continuous_update=False, layout={"width": "80px"})
        self._exact: float | None = None
        self.slider.observe(self._slid, "value")
        self.box.observe(self._typed, "value")
        super().__init__([widgets.Label(label, layout={"width": "158px"}), self.slider, self.box])

    @property
    def number(self) -> float:
        if self._exact is not None:
            return self._exact
        if math.isnan(value := to_number(self.box.value.strip().replace(",", "."))):
            raise InputError(f"{self.label}: {self.box.value!r} is not a number")
        return value

    def show(self, value: float, *, typed: bool = False) -> None:
        """Move both parts, with no callback. The box shows five digits but keeps them all."""
        self._quiet = True
        try:
            if not typed:
                self._exact, self.box.value = value, f"{value:.5g}"
            self.slider.value = min(bisect_left(self.stops, value), len(self.stops) - 1)
        finally:
            self._quiet = False

    def _slid(self, _: object) -> None:
        if not self._quiet:
            self.show(self.stops[self.slider.value])
            self._changed()

    def _typed(self, _: object) -> None:
        if self._quiet:
            return
        self._exact = None
        with contextlib.suppress(InputError):  # the view reads the number too, and tells
            self.show(self.number, typed=True)
        self._changed()


class View(widgets.HBox):
    """Controls, the triangle and the numbers, side by side where there is room."""

    def __init__(self, controls: Sequence[widgets.Widget], image: widgets.Image) -> None:
        self.message, self.numbers = widgets.HTML(), widgets.HTML()
        columns = [
            widgets.VBox([*controls, self.message], layout={"width": "430px"}),
            widgets.Box([image], layout={"align_items": "flex-start"}),
            widgets.VBox([self.numbers], layout={"width": "340px"}),
        ]
        super().__init__(columns, layout={"flex_flow": "row wrap"})

    def refuse(self, error: InputError) -> None:
        self.message.value = warning(f"{error}. The last possible setting is still shown.")
