"""One self-contained web page about a user's populations."""

from lhtools.report.page import report_page

__all__ = ["report_page"]
