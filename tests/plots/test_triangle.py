import numpy as np
import pytest

import lhtools as lh
from lhtools import plots
from lhtools.companion.outputs import as_png


def test_points_land_where_the_ternary_axes_put_them():
    _, (triangle,) = plots.triangles([""])
    line = triangle.points(lh.ElasticityPattern(np.array([0.2]), np.array([0.3]), np.array([0.5])))
    (theirs,) = triangle.axes.plot([0.5], [0.2], [0.3])
    pixels = [a.get_transform().transform(a.get_xydata()) for a in (line, theirs)]
    assert pixels[0] == pytest.approx(pixels[1])


@pytest.mark.filterwarnings("error:Glyph")
def test_a_name_is_text_in_a_label():
    figure, (triangle,) = plots.triangles([""])
    for name in ["$x^$", "_hidden", "シジュウカラ", "two\nlines"]:
        triangle.points(lh.ElasticityPattern(1, 1, 1), label=plots.legible(name, "row 3"))
    plots.key(figure)
    shown = [text.get_text().strip("\u200b") for text in figure.legends[0].get_texts()]
    assert shown == [r"\$x^\$", "_hidden", "row 3", "two lines"]
    assert as_png(figure).startswith(b"\x89PNG")
