"""Assigning a role to each column of a table, and deciding which kind of table it is."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

from lhtools.applied.io.layouts.headers import (
    Meaning,
    header_meaning,
    header_words,
    survival_role_of_mortality,
)
from lhtools.applied.io.layouts.spellings import (
    DEVIATION_WORDS,
    FALLBACK_SPELLINGS,
    FERTILITY_ROLES,
    LABEL_ROLES,
    LIFE_TABLE,
    MATRIX,
    RATES,
    ROLES,
    STAGES,
    SUPERSEDED_BY,
    SURVIVAL_ROLES,
)
from lhtools.errors import InputError

Meanings: TypeAlias = dict[int, Meaning]  # by column

# Each kind of table needs one role from each of its tuples.
_REQUIRED_ROLES: dict[str, list[tuple[str, ...]]] = {
    RATES: [
        ("alpha",),
        ("omega",),
        ("Sj", "Zj", "Z", "to_maturity"),
        ("Sa", "Za", "Z"),
        ("m", "F", "litter"),
    ],
    STAGES: [("duration",), ("survival", "qx", "Z"), ("mx", "litter")],
    LIFE_TABLE: [("age",), SURVIVAL_ROLES, FERTILITY_ROLES],
    MATRIX: [("from", "entry"), ("to", "entry"), ("value", "entry")],
}
_FALLBACK_ROLES = {role for spellings in FALLBACK_SPELLINGS.values() for role in spellings}
_AGE_OF_AN_EVENT = re.compile(r"first|last|max|oldest|matur|breed|reprod", re.IGNORECASE)
FISHING_MORTALITY = (
    "the table has a natural mortality M, so F may be fishing mortality: replace both with their "
    "sum, headed Z"
)


class Header(NamedTuple):
    """A row of headers, interpreted as one kind of table."""

    kind: str
    meanings: Meanings

    @property
    def roles(self) -> set[str]:
        return _roles_of(self.meanings)

    @property
    def missing_roles(self) -> list[str]:
        return missing_roles(self.roles, self.kind)

    @property
    def lacks_only_last_age(self) -> bool:
        """Whether these are constant rates that would be complete with a column for ω."""
        with_omega = missing_roles(self.roles | {"omega"}, self.kind)
        return bool(self.missing_roles) and not with_omega

    @property
    def data_columns(self) -> list[int]:
        return [i for i, meaning in self.meanings.items() if meaning.role not in LABEL_ROLES]

    @property
    def could_be_class_labels(self) -> bool:
        """Whether these could be the classes of a matrix, such as "age 1" and "mature"."""
        evidence = {
            meaning.role
            for meaning in self.meanings.values()
            if not (meaning.role == "age" and re.search(r"\d", meaning.tag))
        }
        evidence -= set(LABEL_ROLES)
        if "age" in evidence or (evidence & set(SURVIVAL_ROLES) and len(evidence) > 1):
            return False
        return len(evidence - _FALLBACK_ROLES) < 2


def best_header(texts: list[str], named: Mapping[str, str]) -> Header:
    """Return the interpretation of these headers that comes closest to a complete table."""
    headers = {kind: Header(kind, assign_roles(texts, kind, named)) for kind in ROLES}
    if _only_resembles_life_table(headers[RATES], headers[LIFE_TABLE]):
        del headers[LIFE_TABLE]
    elif headers[RATES].lacks_only_last_age and "age" in headers[LIFE_TABLE].roles:
        del headers[RATES]  # beside a column of ages, "maturity" is a fraction and not an age

    def rank(header: Header) -> tuple[bool, bool, bool, int, int]:
        return (
            bool(header.missing_roles),
            bool(header.missing_roles) and not header.lacks_only_last_age,
            not header.missing_roles and _is_last_choice(header),
            -len(header.roles - set(LABEL_ROLES)),
            len(header.missing_roles),
        )

    return min(headers.values(), key=rank)


def _only_resembles_life_table(as_rates: Header, as_life_table: Header) -> bool:
    """Return whether these are constant rates, whose only ages are such as "age at maturity"."""
    tags = [meaning.tag for meaning in as_life_table.meanings.values() if meaning.role == "age"]
    has_plain_ages = any(re.fullmatch(r"((month|week|day)s?)?", tag.lower()) for tag in tags)
    if has_plain_ages or "alpha" not in as_rates.roles:
        return False
    if not (as_rates.lacks_only_last_age or as_life_table.missing_roles):
        return False
    return {"Sj", "Sa"} <= as_rates.roles or all(map(_AGE_OF_AN_EVENT.search, tags))


def _is_last_choice(header: Header) -> bool:
    """Return whether any other complete interpretation should be preferred to this one."""
    if header.kind == STAGES:
        return not {"survival", "mx"} <= header.roles
    return any(meaning.is_complement for meaning in header.meanings.values())


def missing_roles(roles: set[str], kind: str) -> list[str]:
    """Return the roles that a table of this kind still needs."""
    missing = [choices[0] for choices in _REQUIRED_ROLES[kind] if not roles & set(choices)]
    if kind == RATES and "Abar" in roles:
        return [role for role in missing if role == "alpha"]
    if kind == RATES and not roles & {"S1", "Sj", "Z1", "Zj", "to_maturity", "m", "F", "litter"}:
        return [role for role in missing if role in ("alpha", "Sa")]  # enough for Heppell's pattern
    return [] if "lambda" in roles and missing in (["m"], ["Sj"]) else missing


def assign_roles(headers: list[str], kind: str, named: Mapping[str, str]) -> Meanings:
    """Return the meaning of each column that has one.

    `named` maps roles to the headers that the user gave with --column. A role that the user named
    is given to no other column.
    """
    meanings = _with_named_columns(_recognised(headers, kind), headers, kind, named)
    if kind != MATRIX:
        meanings = _with_natural_mortality(meanings, headers, kind)
    if kind == RATES:
        meanings = _without_superseded(meanings)
    meanings = _with_fallbacks(meanings, headers, kind, named)
    if kind == RATES and {"Sj", "Sa"} & set(missing_roles(_roles_of(meanings), kind)):
        meanings = _with_annual_mortality(meanings, headers, named)
    # Current counts say nothing about survival, so they are used for it only if nothing else is.
    if start := named.get("start", "").casefold():
        others = {i: meaning for i, meaning in meanings.items() if headers[i].casefold() != start}
        if not missing_roles(_roles_of(others), kind):
            meanings = others
    return dict(sorted(meanings.items()))


def _roles_of(meanings: Meanings) -> set[str]:
    return {meaning.role for meaning in meanings.values()}


def _recognised(headers: list[str], kind: str) -> Meanings:
    """Return the meanings of the usual headers, without statistics of them such as lx_low."""
    meanings = {
        i: meaning for i, text in enumerate(headers) if (meaning := header_meaning(text, kind))
    }
    plain_roles = {meaning.role for meaning in meanings.values() if not meaning.tag}
    if plain_roles & set(SURVIVAL_ROLES):
        plain_roles |= {
            meaning.role
            for meaning in meanings.values()
            if meaning.tag.casefold() in DEVIATION_WORDS and meaning.role in SURVIVAL_ROLES
        }
    too_few_entries = sum(meaning.role == "entry" for meaning in meanings.values()) < 3
    years_lived = {"L" + text[1:] for text in headers if re.fullmatch(r"l\W*_?x\W*", text)}
    return {
        i: meaning
        for i, meaning in meanings.items()
        if not (meaning.derived and (kind == RATES or meaning.role in plain_roles))
        and not (meaning.role == "entry" and too_few_entries)
        and headers[i] not in years_lived  # beside lx, Lx is the years lived at each age
    }


def _alternatives_to(role: str, kind: str) -> set[str]:
    """Return the roles that give the same quantity as this one, itself included."""
    groups = [set(SURVIVAL_ROLES), set(FERTILITY_ROLES)]
    if kind == RATES:
        groups = [{"m", "F", "litter"}, {"Sj", "to_maturity"}]
    return next((group for group in groups if role in group), {role})


def columns_named(name: str, headers: Sequence[str]) -> list[int]:
    """Return the columns that a name refers to. It may be cut short, as our messages cut it."""
    start = re.sub(r"(…|\.\.\.)$", "", name).casefold()
    exact = [i for i, text in enumerate(headers) if text == name]
    in_any_case = [i for i, text in enumerate(headers) if text.casefold() == name.casefold()]
    shortened = [i for i, text in enumerate(headers) if text.casefold().startswith(start)]
    if not start:
        return []
    return exact or in_any_case or (shortened if start != name.casefold() else [])


def _with_named_columns(
    meanings: Meanings, headers: list[str], kind: str, named: Mapping[str, str]
) -> Meanings:
    """Give each role that the user named to its column, and take it from every other."""
    named = {role: header for role, header in named.items() if role in ROLES[kind]}
    displaced = {other for role in named for other in _alternatives_to(role, kind)}
    meanings = {i: meaning for i, meaning in meanings.items() if meaning.role not in displaced}
    for role, header in named.items():
        meanings |= dict.fromkeys(columns_named(header, headers), Meaning(role))
    return meanings


def _with_fallbacks(
    meanings: Meanings, headers: list[str], kind: str, named: Mapping[str, str]
) -> Meanings:
    """Add the columns that are recognised only where the table would otherwise lack a rate."""
    meanings = dict(meanings)
    for (table_kind, supplies), spellings in FALLBACK_SPELLINGS.items():
        roles = _roles_of(meanings)
        if table_kind != kind or (kind == STAGES and not _mentions_stages(meanings, headers)):
            continue
        if supplies not in missing_roles(roles, kind) and not roles & spellings.keys():
            continue
        for i, header in enumerate(headers):
            text = " ".join(header_words(header.partition("(")[0]))
            text = re.sub(r" (years|months|days)$", "", text)
            for role in spellings:
                if role not in named and text in spellings[role].split("|"):
                    meanings.setdefault(i, Meaning(role))
    return meanings


def _mentions_stages(meanings: Meanings, headers: list[str]) -> bool:
    """Return whether the rows are clearly stages. Alone, "d" may be deaths and "length" a size."""
    return any(
        meaning.role == "stage"
        or (meaning.role == "duration" and not {"d", "length"} & set(header_words(headers[i])[:1]))
        for i, meaning in meanings.items()
    )


def _with_natural_mortality(meanings: Meanings, headers: list[str], kind: str) -> Meanings:
    """Read M as natural mortality if there is no survival and another column gives fertility."""
    meanings, roles = dict(meanings), _roles_of(meanings)
    if roles & ({"Sj", "Sa", "Z", "Zj", "Za"} if kind == RATES else set(SURVIVAL_ROLES)):
        return meanings
    if kind == RATES and "litter" not in roles:
        return meanings
    for column, text in enumerate(headers):
        if kind == RATES:
            if re.match(r"M(?![a-z]{2})", text) and (as_z := header_meaning(f"Z{text[1:]}", RATES)):
                meanings[column] = as_z
        elif re.fullmatch(r"M([\W_]*([xa]|at.age)\W*)?( *\(.*\))?", text):
            others = {i: meaning for i, meaning in meanings.items() if i != column}
            if _roles_of(_with_fallbacks(others, headers, kind, {})) & {"mx", "litter", "births"}:
                meanings[column] = Meaning("Z")
    if "Z" in _roles_of(meanings) and {"F", "Fx"} & _roles_of(meanings):
        raise InputError(FISHING_MORTALITY)
    return meanings


def _with_annual_mortality(
    meanings: Meanings, headers: list[str], named: Mapping[str, str]
) -> Meanings:
    """Take each missing survival from the annual or percentage mortality of the same stage."""
    settled = _roles_of(meanings) | named.keys()
    return meanings | {
        i: Meaning(role, is_complement=True)
        for i, header in enumerate(headers)
        if i not in meanings
        and (role := survival_role_of_mortality(header))
        and not {role, f"Z{role[1]}"} & settled
    }


def _without_superseded(meanings: Meanings) -> Meanings:
    """Drop each column in field units whose rate has a column of its own."""
    roles = _roles_of(meanings)
    superseded = {role for role, rates in SUPERSEDED_BY.items() if roles & set(rates.split())}
    superseded |= {"Z"} if {"Sj", "Sa"} <= roles else set()
    return {i: meaning for i, meaning in meanings.items() if meaning.role not in superseded}


def checked_column_options(named: Mapping[str, str]) -> dict[str, str]:
    """Return the roles that the user named with --column, and refuse any that is unknown.

    If one header was given two alternative roles, such as m and then litter, the later one applies.
    """
    known = dict.fromkeys(role for roles in ROLES.values() for role in roles if role != "entry")
    checked: dict[str, str] = {}
    for role, header in named.items():
        if role not in (*known, "start"):
            raise InputError(f"--column {role}=…: the roles are {', '.join(known)}")
        for other in _alternatives_to(role, RATES) | _alternatives_to(role, LIFE_TABLE):
            if header and checked.get(other) == header:
                del checked[other]
        checked[role] = header
    return checked
