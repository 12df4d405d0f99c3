"""A figure that follows its sliders, with a sentence under it that gives the result."""

from __future__ import annotations

import base64
import io
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias, cast

import ipywidgets as widgets
import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from lhtools.companion.outputs import as_png, with_bold
from lhtools.display import escaped
from lhtools.errors import InputError
from lhtools.plots.style import our_style

Control: TypeAlias = (
    tuple[str, float, float, float, float]  # a slider: its label, value, limits and step
    | tuple[str, Any, Sequence[Any] | Mapping[str, Any]]  # a list: its label, value and choices
    | tuple[str, bool]  # a checkbox
)
SCREEN_DPI = 96


class WithStill:
    """A mixin that gives a widget a static picture, for viewers such as GitHub that run no code."""

    image: widgets.Image

    def _still_png(self) -> bytes:
        """Return the static picture as the bytes of a PNG file."""
        return self.image.value

    def _repr_mimebundle_(self, **options: object) -> tuple[dict[str, object], dict[str, object]]:
        """Offer both the live widget and the static picture to the notebook."""
        still = {"image/png": base64.b64encode(self._still_png()).decode()}
        live = super()._repr_mimebundle_(**options)  # type: ignore[misc]
        return live | still, {"image/png": {"alt": repr(self)}}


def _control(label: str, value: Any, *settings: Any) -> widgets.ValueWidget:
    """Create the slider, list or checkbox that a `Control` describes."""
    common = {"description": label, "style": {"description_width": "initial"}}
    if not settings:
        return widgets.Checkbox(value, indent=False, **common)
    if len(settings) == 1:
        return widgets.Dropdown(options=settings[0], value=value, **common)
    low, high, step = settings
    limits = {"min": min(low, value), "max": max(high, value), "step": step}
    # The browser sends only the newest value while the kernel is busy, so no queue builds up.
    return widgets.FloatSlider(value, readout_format=".4g", **limits, **common)


class _Background:
    """A figure that is rendered once, so that a move has only to render what it adds."""

    @our_style()
    def __init__(self, figure: Figure) -> None:
        figure.set_dpi(SCREEN_DPI)
        self._canvas = cast(Any, figure.canvas)
        self._canvas.draw()
        figure.set_layout_engine("none")
        self._pixels = self._canvas.copy_from_bbox(figure.bbox)
        self._artists = {axes: set(axes.get_children()) for axes in figure.axes}
        for axes in figure.axes:
            axes.set_autoscale_on(False)

    def _added(self) -> list[Any]:
        """Return the artists that are not part of the background, from bottom to top."""
        added = [
            artist
            for axes, fixed in self._artists.items()
            for artist in axes.get_children()
            if artist not in fixed
        ]
        return sorted(added, key=lambda artist: artist.get_zorder())

    def clear(self) -> None:
        """Remove whatever has been added to the figure."""
        while added := self._added():
            added[0].remove()  # a set of contours takes its labels with it
        for axes in self._artists:
            axes.containers.clear()

    def png(self) -> bytes:
        """Render the added artists over the background."""
        self._canvas.restore_region(self._pixels)
        for artist in self._added():
            artist.draw(self._canvas.get_renderer())
        buffer = io.BytesIO()
        Image.fromarray(np.asarray(self._canvas.buffer_rgba())).save(
            buffer, "png", compress_level=2
        )
        return buffer.getvalue()


class FigureWidget(WithStill, widgets.VBox):
    """A figure that is redrawn while its sliders move.

    Parameters
    ----------
    draw : callable
        A function that takes the value of each control as a keyword argument. It may return a new
        figure. It is several times faster to give `figure`, and to have the function add to its
        axes and return a sentence to show under it. The message of an `InputError` is shown.
    figure : matplotlib.figure.Figure, optional
        The parts of the picture that never change, including the limits of its axes.
    **sliders : tuple
        A slider is (label, value, lowest, highest, step). A list is (label, value, choices), and a
        checkbox is (label, value).

    Attributes
    ----------
    sliders : dict
        The widget of each control, by its keyword.
    """

    def __init__(
        self, draw: Callable[..., Any], figure: Figure | None = None, **sliders: Control
    ) -> None:
        self._draw = draw
        self._background = None if figure is None else _Background(figure)
        self.sliders = {name: _control(*control) for name, control in sliders.items()}
        self.message, self.answer = widgets.HTML(), widgets.HTML()
        self.image = widgets.Image(format="png", layout={"max_width": "100%"})
        row = widgets.Box(list(self.sliders.values()), layout={"flex_flow": "row wrap"})
        parts = [row, self.message, self.image, self.answer]
        super().__init__(parts, layout={"align_items": "flex-start"})
        # `interact` and Output widgets can stall papermill, and hide errors from it.
        for slider in self.sliders.values():
            slider.observe(self._update, "value")
        self._update()

    @our_style()
    def _update(self, _: object = None) -> None:
        """Redraw the figure, or show why the sliders' values are not valid."""
        if self._background:
            self._background.clear()
        try:
            drawn = self._draw(**{name: slider.value for name, slider in self.sliders.items()})
        except InputError as error:
            self.message.value, self.answer.value = f'<p role="alert">{escaped(error)}</p>', ""
            if self._background:
                self.image.value = self._background.png()
            return
        self.message.value = ""
        if self._background:
            self.image.value = self._background.png()
            self.answer.value = f'<p style="line-height: 1.5; margin: 0">{with_bold(drawn)}</p>'
        else:
            self.image.value = as_png(drawn, dpi=SCREEN_DPI)

    def __repr__(self) -> str:
        return "A still picture. Its sliders appear when the notebook runs."
