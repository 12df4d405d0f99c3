"""Today's females, class by class, from a total, a list, names or a column of the file."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from lhtools.applied.analysis.options import ProjectionOptions
from lhtools.applied.population.classes import Classes
from lhtools.applied.population.plans import AgeRange
from lhtools.applied.population.populations import Population
from lhtools.errors import InputError
from lhtools.models.checks import Array, Mask, as_numbers


def named_counts(options: ProjectionOptions) -> list[tuple[str, object]]:
    """Return the names and counts in "subadults=200,adults=70", or in a mapping."""
    start = options.start
    if isinstance(start, Mapping):
        return [(str(name), count) for name, count in start.items()]
    if not (isinstance(start, str) and "=" in start):
        return []
    if not re.fullmatch(r"([^=]+=[^=,]+,?)+", start.replace(", ", ",")) or re.search(
        r",\d{3}\b(?![^,]*=)", start
    ):
        raise InputError(f"start = {start!r}: write it as juveniles=1200,adults=70")
    return [(name.strip(), count) for name, count in re.findall(r"([^=]+)=([^,]+),?", start)]


def counted_ages(population: Population, options: ProjectionOptions) -> list[str]:
    """Return the ages that the starting numbers refer to, each of which needs its own class."""
    if options.start_is_list and not population.is_matrix:
        oldest = max(np.size(options.start) - 1, 0) * population.step  # type: ignore[arg-type]
        return [f"{oldest:.12f}-"]
    return [name for name, _ in named_counts(options)]


def _divided_among_classes(classes: Classes, counts: list[tuple[AgeRange, object]]) -> Array:
    """Divide each count among its classes according to the stable distribution."""
    stable = np.maximum(classes.stable(), 1e-300) * (classes.start >= classes.FIRST_COUNTED)
    numbers = np.zeros(stable.shape)
    for span, count in counts:
        weights = stable * classes.covered("survival", span)
        if not weights.any():
            raise InputError("start: no female is counted at some of those ages; name others")
        number = as_numbers(start=count)["start"]
        numbers += number * weights / weights.sum(axis=-1, keepdims=True)
        if number < 0:
            raise InputError(f"start: {number:g} is not a number of females; give 0 or more")
    return numbers


def counted_classes(classes: Classes, options: ProjectionOptions) -> Mask:
    """Return the classes that a projection counts: all of them, or only the adults."""
    adult = classes.start >= np.minimum(classes.adult_from, classes.start[..., -1:])
    return adult | (options.count == "all")


def starting_numbers(population: Population, classes: Classes, options: ProjectionOptions) -> Array:
    """Return the number of females in each class in year 0."""
    size = classes.start.shape[-1] - classes.FIRST_COUNTED + int(classes.start.flat[0])
    if named := named_counts(options):
        numbers = _divided_among_classes(
            classes, [(classes.span(name), count) for name, count in named]
        )
    elif options.start_header:
        if not population.counts:
            raise InputError(
                f"start = {options.start!r}: only a life table, stages or a matrix can have a "
                "column of counts; give numbers, as in juveniles=200,adults=70"
            )
        numbers = _divided_among_classes(classes, list(population.counts))
    else:
        numbers = as_numbers(start=options.start)["start"]
        if not numbers.ndim:
            stable, counted = classes.stable(), counted_classes(classes, options)
            numbers = stable * numbers / (stable * counted).sum(axis=-1, keepdims=True)
        elif numbers.ndim == 1 and numbers.size <= size:
            numbers = np.pad(numbers, (classes.start.shape[-1] - size, size - numbers.size))
        else:
            numbers = np.array(np.nan)
    if not (np.all(numbers >= 0) and 0 < numbers.sum() < np.inf):
        raise InputError(
            f"start: give the number of females, or up to {size} numbers of 0 or more, by age from "
            "0 or by class"
        )
    return numbers


def same_females(
    before: Population, after: Population, options: ProjectionOptions
) -> ProjectionOptions:
    """Return options that start other constant rates from the first population's age structure."""
    if np.ndim(options.start) or isinstance(options.start, str):  # type: ignore[arg-type]
        return options
    size = len(after.classes(every_age=True).start)
    classes = before.classes([f"{size}-"], every_age=True)
    numbers = starting_numbers(before, classes, replace(options, count="all"))
    by_age = np.bincount(np.minimum(np.arange(len(numbers)), size - 1), numbers)
    return replace(options, start=by_age)
