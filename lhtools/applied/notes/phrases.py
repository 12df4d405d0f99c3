"""Short phrases that several notes and presentations share."""

from collections.abc import Sequence
from enum import IntEnum


class Obstacle(IntEnum):
    """Why no multiplier on a rate reaches a target."""

    NONE, NO_EFFECT, ABOVE_ONE, TOO_WEAK, STAYS_ABOVE, NEEDS_FIRST_ADULT = range(6)


_OBSTACLES = {
    ("", Obstacle.NONE): "",
    ("", Obstacle.NO_EFFECT): "that survival has no effect",
    ("", Obstacle.ABOVE_ONE): "it would need a survival above 1",
    ("", Obstacle.TOO_WEAK): "it has too little effect",
    ("", Obstacle.STAYS_ABOVE): "λ₁ stays above the target however far it falls",
    ("", Obstacle.NEEDS_FIRST_ADULT): "the first adult class is not known",
    ("factor_m", Obstacle.STAYS_ABOVE): "adult survival alone keeps λ₁ above the target",
    ("factor_Sj", Obstacle.STAYS_ABOVE): "adult survival alone keeps λ₁ above the target",
    ("factor_Sj", Obstacle.NO_EFFECT): "with births from the start there are no juvenile years",
    ("factor_Sj", Obstacle.ABOVE_ONE): "it would need a juvenile survival above 1",
    ("factor_Sa", Obstacle.ABOVE_ONE): "it would need an adult survival above 1",
    ("factor_Sa", Obstacle.NO_EFFECT): "females breed once, so adult survival has no effect",
    ("factor_Sa", Obstacle.STAYS_ABOVE): "the first litter alone exceeds the target",
}

BREEDERS_RETURN_TO_FIRST_CLASS = "a breeder can return to the first class"
FIRST_BREEDERS_ARE_LAST = "the first class that breeds is also the last"


def describe_obstacle(column: str, obstacle: int) -> str:
    """Say why the multiplier in this column of the results is missing."""
    return _OBSTACLES.get((column, Obstacle(obstacle)), _OBSTACLES["", Obstacle(obstacle)])


def likewise(others: Sequence[str]) -> str:
    """Extend a warning to the other numbers that it applies to, if there are any."""
    quoted = ", ".join(f'"{text}"' for text in others)
    return f". The same applies to {quoted}" if others else ""


def describe_hidden_survival(number: float) -> dict[str, str]:
    """Name the survival that a matrix hides in this class, and the way to make it visible."""
    if number:
        return {
            "survival": f"the survival of class {number:g}",
            "advice": "add the class that it leads to",
        }
    return {"survival": "first-year survival", "advice": "give it with --s1 SURVIVAL"}


def describe_survival_elasticities(juvenile: float, adult: float) -> str:
    """Say what one census gives, as in "gives 0.4 for juvenile survival and 0.6 for adult…"."""
    return f"gives {juvenile:.4g} for juvenile survival and {adult:.4g} for adult survival"
