"""The files that the explorer offers for download: the report, and the scenario."""

import base64
from collections.abc import Callable

import ipywidgets as widgets

from lhtools.applied.explorer import fragments
from lhtools.applied.explorer.controls import styled
from lhtools.applied.explorer.scenario_file import ScenarioFile
from lhtools.applied.wording.numbers import listed
from lhtools.errors import InputError


def download_link(content: str, file_name: str, text: str) -> str:
    """Return a link that contains a CSV or HTML file."""
    extension = file_name.rpartition(".")[2]
    encoded = base64.b64encode(content.encode()).decode()
    address = f"data:text/{extension};charset=utf-8;base64,{encoded}"
    return f'<a download="{file_name}" href="{address}">{text}</a>'


def scenario_link(file: ScenarioFile) -> str:
    """Return the link to a scenario, with any settings that its file cannot hold."""
    link = download_link(file.text, "scenario.csv", "Download this scenario")
    text = f"<p>{link} as {file.kind}, with your changes.</p>"
    if not file.settings:
        return text
    left_out = f"The file cannot hold {listed(file.settings)}. After uploading it, set"
    return text + fragments.element(
        "p", f"{left_out} {'them' if file.settings[1:] else 'that'} again."
    )


class ReportButton(widgets.HBox):
    """A button that makes a report, and then a link to it.

    A report takes about a second to draw, so it is made on request and not after every change.

    Parameters
    ----------
    write_report : callable
        Returns the report on the current settings, as HTML.
    """

    def __init__(self, write_report: Callable[[], str]) -> None:
        self._write_report, self.page = write_report, ""
        self.button = widgets.Button(description="Make a report", button_style="primary")
        self.link = styled(widgets.HTML(), "lh-report-link")
        self.button.on_click(self._make_report)
        super().__init__([self.button, self.link])

    def outdate(self) -> None:
        """Withdraw the link, because the settings have changed since the report was made."""
        self.link.value = self.page = ""

    def _make_report(self, _: object) -> None:
        self.link.value = "Making the report…"
        try:
            self.page = self._write_report()
            self.link.value = download_link(self.page, "report.html", "Download the report")
        except InputError as error:
            self.link.value = fragments.alert(error)
