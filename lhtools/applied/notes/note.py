"""The types of a note: its kind, its topic, and the options that settle it."""

from __future__ import annotations

import re
import shlex
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from typing import Any, NamedTuple


class Topic(Enum):
    """What a note is for. The presentations choose notes by topic, and never by their words."""

    WARNING = auto()  # another reading could change the trend, the top-ranked rate or a risk
    ASSUMED = auto()  # how a gap in the input was filled
    NO_TREND = auto()  # λ₁ was assumed, and not calculated
    ADVICE = auto()  # something that a manager needs in order to act on the result
    REQUIRED = auto()  # the change that a target requires at the ages that the user named
    MISSING = auto()  # why a column has no value
    FAULT = auto()  # why there is no result at all
    REMARK = auto()  # anything else


def quoted(text: str) -> str:
    """Quote one word of a command. Only double quotes work in cmd.exe too."""
    if shlex.quote(text) == text:
        return text
    if sys.platform != "win32" and re.search(r'["$`\\!]', text):  # special even in double quotes
        return shlex.quote(text)
    return '"' + text.replace('"', '\\"') + '"'


class Option(NamedTuple):
    """An option as it is typed at the command line. A switch has no value."""

    flag: str
    value: str = ""

    def __str__(self) -> str:
        return f"{self.flag} {quoted(self.value)}" if self.value else self.flag


# One way to settle a note: one or more options that must be given together.
Fix = tuple[Option, ...]


def as_typed(fix: Fix) -> str:
    """Return a fix as it is typed at the command line."""
    return " ".join(map(str, fix))


class NoteKind:
    """One kind of note. Calling it with the values that its wording needs gives a `Note`.

    `wording` is a format string. Each of `fixes` is written as at the command line, and may use the
    same values, as in ``"--census {census} --first-adult {age:g}"``. The wording refers to the
    fixes as ``{0}``, ``{1}`` and so on, so that the explorer can name its own controls instead.
    """

    def __init__(self, topic: Topic, wording: str, *fixes: str) -> None:
        self.topic, self.wording, self.fixes = topic, wording, fixes

    def __call__(self, **values: Any) -> Note:
        return Note(self, values)


def warning(wording: str, *fixes: str) -> NoteKind:
    """Define a kind of warning."""
    return NoteKind(Topic.WARNING, wording, *fixes)


@dataclass(frozen=True)
class Note:
    """A note on one result. `census` and `plan` are set if it applies under only one of them."""

    kind: NoteKind
    values: Mapping[str, Any] = field(default_factory=dict)
    census: str = ""
    plan: str = ""

    @property
    def topic(self) -> Topic:
        return self.kind.topic

    @property
    def fixes(self) -> list[Fix]:
        """The ways to settle this note, each as options with their values."""
        return [self._options_in(template) for template in self.kind.fixes]

    def _options_in(self, template: str) -> Fix:
        options = [Option("--census", self.census)] if self.census else []
        for part in f" {template}".split(" --")[1:]:
            flag, _, value = part.partition(" ")
            options.append(Option(f"--{flag}", value.format_map(self.values)))
        return tuple(dict.fromkeys(options))

    def worded(self, name_fix: Callable[[Fix], str] = as_typed) -> str:
        """Return the note in words, with each fix named by `name_fix`."""
        text = self.kind.wording.format(*map(name_fix, self.fixes), **self.values)
        if self.census:
            text = f"with a {self.census}-breeding census, {text}"
        return f"under “{self.plan}”, {text}" if self.plan else text

    @cached_property
    def text(self) -> str:
        """The note in words, for the command line and for the columns of results."""
        return self.worded()


def on_topics(notes: Iterable[Note], *topics: Topic) -> list[Note]:
    """Return the notes on these topics, each once."""
    return list({note.text: note for note in notes if note.topic in topics}.values())


def texts_on(notes: Iterable[Note], *topics: Topic) -> list[str]:
    """Return the wording of the notes on these topics, each once."""
    return [note.text for note in on_topics(notes, *topics)]
