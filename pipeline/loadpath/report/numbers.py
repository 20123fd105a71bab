"""Numbers with only the digits that they deserve."""

from collections.abc import Sequence
from math import floor, log10


def digits(value: float | None, count: int = 3, beside: float = 0) -> str:
    """To `count` significant digits of the value, or of a larger one `beside` it."""
    if value is None:
        return "–"
    size = max(abs(value), abs(beside))
    if size < 1e-9 or abs(value) < 1e-6 * size:
        return "0"
    places = count - 1 - floor(log10(size))
    if not -4 < places < 9:
        return f"{value:.{count - 1}e}"
    return f"{round(value, places) + 0.0:,.{max(places, 0)}f}"


def vector(values: Sequence[float], beside: float = 0, scale: float = 1) -> str:
    """Three digits of the largest component."""
    largest = max(beside, *(abs(value * scale) for value in values))
    return "(" + ", ".join(digits(value * scale, 3, largest).replace(",", "") for value in values) + ")"


def written(value: object) -> str:
    """A parameter, much as its user typed it."""
    if isinstance(value, list):
        return "[" + ", ".join(written(item) for item in value) + "]"
    return f"{value:g}" if isinstance(value, float) else str(value)
