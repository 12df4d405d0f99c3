"""The options that tell lhtools how to read a file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from fractions import Fraction
from numbers import Real

from lhtools.applied.io.formats.area import Area
from lhtools.applied.notes.note import Option
from lhtools.errors import InputError

CHOICES = {
    "decimal": (".", ","),
    "survival": ("survivorship", "into", "out"),
    "survival_per": ("year", "row"),
    "fertility_per": ("year", "row"),
    "classes_from": ("columns", "rows"),
    "first_entry": ("fertility", "survival"),
}


def parse_step(text: str) -> float:
    """Read the length of a time step, which may be written as a fraction."""
    top, slash, bottom = text.partition("/")
    try:
        return float(Fraction(top) / Fraction(bottom if slash else 1))
    except (ValueError, ArithmeticError):
        raise InputError(f"step = {text!r} is not a number, as 5 or 1/12") from None


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The user's answers to what a file can leave open. See docs/input-formats.md."""

    sheet: str | int | Sequence[str | int] | None = None
    range: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # role -> header
    encoding: str | None = None
    decimal: str | None = None
    survival: str | None = None
    survival_per: str | None = None
    fertility_per: str | None = None
    step: float | None = None
    s1: float | None = None
    age_classes: bool = False
    classes_from: str | None = None
    first_entry: str | None = None
    fertility_rows: tuple[int, ...] = ()
    blank_is_zero: bool = False
    skip_invalid: bool = False
    spread: bool = False  # whether the standard deviations are wanted

    @classmethod
    def of(cls, keywords: Mapping[str, object]) -> "ReadOptions":
        """Return the options for these keyword arguments, and refuse any that is unknown."""
        known = [field.name for field in fields(cls)]
        if unknown := sorted(keywords.keys() - known):
            public = ", ".join(name for name in known if name != "spread")
            raise InputError(f"there is no option {unknown[0]!r}: those for reading are {public}")
        return cls(**keywords)  # type: ignore[arg-type]

    @property
    def given(self) -> list[str]:
        """The names of the options that were given. Every default is empty or false."""
        return [name for name, value in vars(self).items() if value]

    def as_typed(self) -> list[str]:
        """Return the options that say what the file contains, as they are typed in a command."""
        options = [Option("--sheet", sheet) for sheet in self.sheets]
        options += [
            Option("--column", f"{role}={header}")
            for role, header in self.columns.items()
            if role != "start"  # --start names that column
        ]
        for name in self.given:
            value, flag = getattr(self, name), f"--{name.replace('_', '-')}"
            if name == "fertility_rows":
                options.append(Option(flag, ",".join(map(str, value))))
            elif name not in ("sheet", "columns", "skip_invalid", "spread"):
                options.append(Option(flag, "" if value is True else str(value)))
        return list(map(str, options))

    @property
    def sheets(self) -> list[str]:
        """The names or numbers of the sheets that the user chose."""
        if isinstance(self.sheet, str | int):
            return [str(self.sheet)]
        return list(map(str, self.sheet or []))

    @property
    def area(self) -> Area | None:
        """The cells that the user chose with --range, if any."""
        return Area.parse(self.range) if self.range else None

    def __post_init__(self) -> None:
        if isinstance(self.step, str):
            object.__setattr__(self, "step", parse_step(self.step))
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) not in (None, *choices):
                raise InputError(f"{name} = {value!r}: choose {' or '.join(map(repr, choices))}")
        if self.s1 is not None and not (isinstance(self.s1, Real) and 0 < float(self.s1) <= 1):
            raise InputError(f"s1 = {self.s1!r}: first-year survival is above 0 and at most 1")
        if self.step is not None and not (isinstance(self.step, Real) and 1e-6 < self.step < 1e6):
            raise InputError(f"step = {self.step!r}: give the years in one step, such as 5 or 0.25")
