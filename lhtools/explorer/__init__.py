"""Widgets for asking what if."""

from lhtools.explorer.figure_widget import FigureWidget
from lhtools.explorer.page import Explorer, RatesView

__all__ = ["Explorer", "FigureWidget", "RatesView"]
