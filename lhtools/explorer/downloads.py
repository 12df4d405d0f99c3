"""Files that the explorer hands to the user."""

import base64
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import ipywidgets as widgets

from lhtools.analysis.results import Questions, tabulate
from lhtools.errors import InputError
from lhtools.explorer.controls import warning
from lhtools.models.populations import Model, Populations
from lhtools.report import report_page


def link(content: str, kind: str, file_name: str, words: str) -> str:
    address = f"data:text/{kind};charset=utf-8;base64,{base64.b64encode(content.encode()).decode()}"
    style = "color:#0072B2;text-decoration:underline"
    return f'<a download="{file_name}" href="{address}" style="{style}">{words}</a>'


class ReportButton(widgets.HBox):
    """A report takes a second to draw, so it is made on request and not at each move."""

    def __init__(self, scenario: Callable[[], tuple[str, Model, Questions]]) -> None:
        self._scenario, self.page = scenario, ""
        self.button, self.link = widgets.Button(description="Make a report"), widgets.HTML()
        self.button.on_click(self._make)
        super().__init__([self.button, self.link])

    def outdate(self) -> None:
        self.link.value = self.page = ""

    def _make(self, _: Any) -> None:
        name, model, asked = self._scenario()
        populations = Populations.of_model(model)
        populations = replace(populations, labels=populations.labels.assign(name=name))
        try:
            results = tabulate(populations, **vars(asked))
        except InputError as error:
            self.link.value = warning(error)
            return
        self.page = report_page(name, populations, [], asked, results)
        self.link.value = link(self.page, "html", "report.html", "Download the report")
