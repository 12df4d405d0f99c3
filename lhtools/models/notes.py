"""What a reader should know about an answer. Code asks for a note's topic, never for its words."""

from collections.abc import Iterable
from enum import Enum, auto
from typing import NamedTuple


class Topic(Enum):
    DOUBT = auto()  # the other way could change the trend, the leading rate or a risk
    ASSUMED = auto()  # how a gap in the input was filled
    NO_TREND = auto()  # λ₁ was assumed, and not found
    ADVICE = auto()  # what a factor means for a manager
    MISSING = auto()  # why a column has no value
    FAULT = auto()  # why there is no answer at all
    REMARK = auto()


class Note(NamedTuple):
    text: str
    topic: Topic = Topic.REMARK


def doubt(text: str) -> Note:
    return Note(text, Topic.DOUBT)


def about(notes: Iterable[Note], *topics: Topic) -> list[str]:
    """The words of the notes on these topics, each once."""
    return list(dict.fromkeys(note.text for note in notes if note.topic in topics))
