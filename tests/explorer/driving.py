"""Driving the explorer's widgets from Python."""

from datetime import datetime
from pathlib import Path

from tests.commands import CASES

HERD = CASES / "questions/herd.csv"
DEER = Path(__file__).with_name("deer.csv")


def slide(dial, value):
    dial.slider.value = dial.stops.index(value)


def text_of(display):
    """Return what an HTML widget shows, with ordinary spaces."""
    return display.value.replace("&nbsp;", " ")


def upload(view, name, content):
    view.upload.value = [
        {
            "name": name,
            "type": "",
            "size": 0,
            "content": memoryview(content),
            "last_modified": datetime.now(),
        }
    ]
