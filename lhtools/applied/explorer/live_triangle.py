"""An elasticity triangle whose background is drawn only once, so that it redraws quickly."""

import io

import ipywidgets as widgets
import numpy as np
import pandas as pd
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from lhtools import datasets
from lhtools.models.pattern import ElasticityPattern
from lhtools.models.vital_rates import VitalRates
from lhtools.plots.style import ESTIMATES, GROUPS, INK, Look, our_style
from lhtools.plots.triangle import position, triangles

PLACEHOLDER = ElasticityPattern(1.0, 1.0, 1.0)
MARKERS: dict[str, Look] = {
    "start": {
        "color": "white",
        "markeredgecolor": INK,
        "markeredgewidth": 1.2,
        "label": "no change",
    },
    "post": ESTIMATES["post"],
    "pre": ESTIMATES["pre"],
    "now": ESTIMATES["unbiased"] | {"markersize": 10, "label": "with your change"},
}
KEY_SYMBOLS = {"start": "○", "post": "■", "pre": "▲", "now": "●"}
COMPARISON_COLOR = "#b5b5b5"
LIVE_TOP, LIVE_BOTTOM = 0.065, 0.86  # the part of the figure between its caption and its legend


def _key_entry(symbol: str, color: str, text: str) -> str:
    return f'<span><span style="color:{color}">{symbol}</span> {text}</span>'


def _encode(picture: Image.Image, image_format: str, **options: int) -> bytes:
    saved = io.BytesIO()
    picture.convert("RGB").save(saved, image_format, **options)
    return saved.getvalue()


class LiveTriangle:
    """The elasticity triangle, with markers that follow the sliders.

    Attributes
    ----------
    image : ipywidgets.Image
        The widget that shows the triangle.
    key : ipywidgets.HTML
        The key to its markers.
    figure : matplotlib.figure.Figure
        The figure behind it, with a caption and a legend of its own. See `still`.
    """

    @our_style()
    def __init__(self) -> None:
        self.image, self.key = widgets.Image(format="jpeg"), widgets.HTML()
        self.figure, (self._triangle,) = triangles([""], key_rows=2, dpi=125)
        self._triangle.alpha_contours()
        self._triangle.ratio_contours()
        self._comparison = self._triangle.points(
            PLACEHOLDER, color=COMPARISON_COLOR, markersize=4.5
        )
        self._caption = self.figure.text(0.03, 0.95, "", color="#555555")
        self._markers = {
            "trail": self._triangle.line(PLACEHOLDER, color=INK, linewidth=1, zorder=4)
        }
        for name in MARKERS:
            self._markers[name] = self._triangle.points(
                PLACEHOLDER, **({"markersize": 8} | MARKERS[name])
            )
        self._canvas = FigureCanvasAgg(self.figure)
        table = datasets.appendix1()
        self._groups, self._patterns = table["group"], VitalRates.from_table(table).solve().pattern
        self._backgrounds: dict[tuple[str, ...], object] = {}
        self._shown: set[str] = set()

    def _draw_legend(self, names: list[str]) -> None:
        self.figure.legends.clear()
        if names:
            self.figure.legend(
                handles=[self._markers[name] for name in names], loc="lower center", ncols=2
            )
            for handle in self.figure.legends[0].legend_handles:
                handle.set_animated(False)  # type: ignore[union-attr]

    def _rows_of(self, group: str) -> pd.Series:
        return self._groups == group if group in GROUPS else self._groups != ""

    def _write_key(self, group: str, has_moved: bool) -> None:
        entries = [
            _key_entry(
                KEY_SYMBOLS[name], "inherit" if name == "start" else look["color"], look["label"]
            )
            for name, look in MARKERS.items()
            if name in self._shown and (has_moved or name not in ("start", "now"))
        ]
        if "now" in self._shown and not has_moved:  # the two markers coincide
            entries.insert(0, _key_entry("●", MARKERS["now"]["color"], "this population"))
        others = f"{self._rows_of(group).sum()} {group or 'animal'} populations"
        entries.append(_key_entry("•", COMPARISON_COLOR, others))
        self.key.value = f'<p class="lh-key">{" ".join(entries)}</p>'

    @our_style()
    def _draw_background(self, group: str, listed: list[str]) -> None:
        self._draw_legend(listed)
        rows = self._rows_of(group)
        self._comparison.set_data(*position(self._patterns.take(rows)))
        self._caption.set_text(f"Grey: the {rows.sum()} {group or 'animal'} populations")
        for marker in self._markers.values():
            marker.set_animated(True)  # keeps it out of the background
        self._canvas.draw()

    def _restore_background(self, group: str) -> None:
        canvas, listed = self._canvas, [name for name in MARKERS if name in self._shown]
        if (background := (group, *listed)) not in self._backgrounds:
            self._draw_background(group, listed)
            self._backgrounds[background] = canvas.copy_from_bbox(self.figure.bbox)
        canvas.restore_region(self._backgrounds[background])

    @our_style()
    def still(self) -> Figure:
        """Return the figure as it stands, ready to save."""
        for name, marker in self._markers.items():
            marker.set_animated(False)
            if name not in self._shown:
                marker.set_data([], [])
        self._draw_legend([name for name in MARKERS if name in self._shown])
        self._backgrounds.clear()
        return self.figure

    def show(self, group: str, **patterns: ElasticityPattern) -> None:
        """Draw the named markers over the populations of a group, or of all groups by default."""
        self._shown = set(patterns)
        self._restore_background(group)
        for name, marker in self._markers.items():
            if name in patterns:
                marker.set_data(*map(np.ravel, position(patterns[name])))
                self.figure.draw_artist(marker)
        self._write_key(
            group, not np.array_equal(patterns.get("start", ()), patterns.get("now", ()))
        )
        width, height = self._canvas.get_width_height()
        picture = self._picture().crop(
            (0, round(LIVE_TOP * height), width, round(LIVE_BOTTOM * height))
        )
        self.image.value = _encode(picture, "jpeg", quality=95, subsampling=0)  # quicker than PNG

    def _picture(self) -> Image.Image:
        return Image.frombuffer("RGBA", self._canvas.get_width_height(), self._canvas.buffer_rgba())

    def encoded(self, image_format: str, **options: int) -> bytes:
        """Return the whole figure, with its caption and legend, as the bytes of an image file."""
        return _encode(self._picture(), image_format, **options)
