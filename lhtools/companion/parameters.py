"""Checks of a notebook's parameters, with errors that name the parameter and its range."""

import os
from collections.abc import Collection
from numbers import Real
from pathlib import Path

import numpy as np

from lhtools.errors import InputError
from lhtools.files import users_path


def _is_within(value: object, least: float, most: float, whole: bool) -> bool:
    """Return whether a value is a number in a range, and a whole number if that is required."""
    if isinstance(value, bool) or not isinstance(value, Real):
        return False
    return least <= float(value) <= most and (not whole or isinstance(value, int | np.integer))


def _range(least: float, most: float) -> str:
    """Describe a range in words."""
    return f"of {least:,.10g} or more" if most == np.inf else f"from {least:,.10g} to {most:,.10g}"


def check_number(
    name: str, value: object, least: float, most: float, *, whole: bool = False
) -> None:
    """Check that a parameter is one number within a range.

    Parameters
    ----------
    name : str
        The name of the parameter.
    value : object
        Its value.
    least, most : float
        The ends of the range, which are both allowed.
    whole : bool, optional
        True if the number must be whole.

    Raises
    ------
    InputError
        If the value is anything else.
    """
    if not _is_within(value, least, most, whole):
        kind = "a whole number" if whole else "a number"
        raise InputError(f"{name} = {value!r:.60}: give {kind} {_range(least, most)}")


def check_numbers(
    name: str, values: object, least: float, most: float, *, whole: bool = False, longest: int = 20
) -> None:
    """Check that a parameter is a list of different numbers within a range.

    Parameters
    ----------
    name : str
        The name of the parameter.
    values : object
        Its value.
    least, most : float
        The ends of the range, which are both allowed.
    whole : bool, optional
        True if the numbers must be whole.
    longest : int, optional
        The greatest length of the list.

    Raises
    ------
    InputError
        If the value is anything else.
    """
    listed = list(values) if isinstance(values, list | tuple | range | np.ndarray) else []
    in_range = all(_is_within(value, least, most, whole) for value in listed)
    if not (in_range and 1 <= len(listed) == len(set(listed)) <= longest):
        kind = "whole numbers" if whole else "numbers"
        raise InputError(
            f"{name} = {values!r:.60}: give a list of 1 to {longest} different {kind} "
            + _range(least, most)
        )


def check_choice(name: str, value: object, choices: Collection[object]) -> None:
    """Check that a parameter has one of the allowed values.

    Parameters
    ----------
    name : str
        The name of the parameter.
    value : object
        Its value.
    choices : collection
        The allowed values.

    Raises
    ------
    InputError
        If the value is not one of them.
    """
    if value not in list(choices):
        raise InputError(f"{name} = {value!r:.60}: choose from {', '.join(map(repr, choices))}")


def check_file(name: str, path: object) -> None:
    """Check that a parameter is the path of a file that exists, or None.

    Parameters
    ----------
    name : str
        The name of the parameter.
    path : object
        Its value.

    Raises
    ------
    InputError
        If it is not a path, or if the file is missing. The message names the folder searched.
    """
    if path is None or path == "":
        return
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"{name} = {path!r:.60}: give the path of one file, in quotes, or None")
    full_path = Path(os.path.abspath(users_path(path)))
    if not full_path.is_file():
        raise InputError(
            f"{name}: there is no file called {full_path.name} in {full_path.parent}. "
            "Move the file there, or give its full path"
        )
