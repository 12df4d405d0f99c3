"""The parts from which the explorer's controls are built."""

import contextlib
import html
import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from importlib.resources import files
from typing import TypeVar

import ipywidgets as widgets

from lhtools.applied.explorer.fragments import element
from lhtools.applied.io.formats.numbers import to_number
from lhtools.errors import InputError

Control = TypeVar("Control", bound=widgets.Widget)


def styled(widget: Control, css_class: str) -> Control:
    """Return the widget with a class from ``explorer.css``."""
    widget.add_class(css_class)
    return widget


def page_setup() -> widgets.HTML:
    """Return an invisible widget that loads ``explorer.css`` and runs ``explorer.js``."""
    stylesheet, code = (
        files(__package__).joinpath(name).read_text("utf-8")
        for name in ("explorer.css", "explorer.js")
    )
    # A script in an HTML widget does not run, but a picture's error handler does.
    script = f'<img alt="" hidden src="data:," onerror="{html.escape(code)}">'
    return widgets.HTML(f"<style>{stylesheet}</style>{script}", layout={"display": "none"})


def set_visible(widget: widgets.Widget, visible: bool) -> None:
    """Show or hide a widget."""
    widget.layout.display = None if visible else "none"


def text_box(label: str, example: str) -> widgets.Text:
    """Return a text box that reports its value on Enter, or when the user leaves it."""
    return widgets.Text(description=label, placeholder=example, continuous_update=False)


def group(heading: str, children: Sequence[widgets.Widget]) -> widgets.VBox:
    """Return controls or results under a heading."""
    return styled(widgets.VBox([widgets.HTML(element("h2", heading)), *children]), "lh-group")


class Fold(widgets.VBox):
    """Controls that are hidden until a button is pressed.

    Unlike ipywidgets' accordion, it can be opened from the keyboard.
    """

    def __init__(self, title: str, children: Sequence[widgets.Widget]) -> None:
        self.toggle = styled(widgets.ToggleButton(description=title), "lh-fold-button")
        self._content = styled(widgets.VBox(children), "lh-fold-content")
        super().__init__([self.toggle, self._content])
        self.toggle.observe(self._follow_toggle, "value")
        self._follow_toggle()

    def _follow_toggle(self, _: object = None) -> None:
        set_visible(self._content, self.toggle.value)


def evenly(low: float, high: float, step: float) -> list[float]:
    """Return evenly spaced values from `low` to `high`, inclusive."""
    return [round(low + step * n, 6) for n in range(round((high - low) / step) + 1)]


AGES = [*evenly(1, 40, 1), *evenly(45, 100, 5), *evenly(110, 210, 20), math.inf]
SURVIVALS = evenly(0, 1, 0.005)
FERTILITIES = sorted({float(f"{10**power:.2g}") for power in evenly(-2, 3, 0.02)})
MULTIPLIERS = evenly(0, 2, 0.01)
GROWTH_RATES = evenly(0.5, 2, 0.01)


class Dial(widgets.HBox):
    """A slider beside a text box, which also accepts values that the slider cannot reach.

    Parameters
    ----------
    label : str
        The name of the control.
    stops : sequence of float
        The values at which the slider can rest, in increasing order.
    on_change : callable
        Called whenever the user changes the value.
    initial : float
        The value at first, and after `reset`.
    """

    def __init__(
        self, label: str, stops: Sequence[float], on_change: Callable[[], None], initial: float
    ) -> None:
        self.label, self.stops = label, stops
        self._on_change, self._initial, self._synchronising = on_change, initial, False
        # The slider counts stops: a browser would round any other value, and report it as a move.
        self.slider = widgets.IntSlider(max=len(stops) - 1, readout=False)
        self.box = text_box(label, "")
        self._unrounded: float | None = None
        self.slider.observe(self._slider_moved, "value")
        self.box.observe(self._text_entered, "value")
        super().__init__([self.box, self.slider])
        self.add_class("lh-dial")
        self.reset()

    def reset(self) -> None:
        """Return to the initial value, without calling `on_change`."""
        self.show(self._initial)

    def take_over(self, other: "Dial") -> None:
        """Show the value of another dial, if the user has changed it to a number."""
        with contextlib.suppress(InputError):
            if other.number != other._initial:
                self.show(other.number)

    @property
    def number(self) -> float:
        """The current value. Text that is not a number raises an `InputError`."""
        if self._unrounded is not None:
            return self._unrounded
        if math.isnan(value := to_number(self.box.value.strip().replace(",", "."))):
            raise InputError(f"“{self.label}” needs a number, and {self.box.value!r} is not one")
        return value

    def show(self, value: float, *, typed: bool = False) -> None:
        """Set the value without calling `on_change`. The box shows five digits, but keeps all."""
        self._synchronising = True
        try:
            if not typed:
                self._unrounded, self.box.value = value, f"{value:.5g}"
            self.slider.value = min(bisect_left(self.stops, value), len(self.stops) - 1)
        finally:
            self._synchronising = False

    def _slider_moved(self, _: object) -> None:
        if not self._synchronising:
            self.show(self.stops[self.slider.value])
            self._on_change()

    def _text_entered(self, _: object) -> None:
        if self._synchronising:
            return
        self._unrounded = None
        with contextlib.suppress(InputError):  # the page reads the number too, and reports this
            self.show(self.number, typed=True)
        self._on_change()
