"""A crank-rocker's crank and coupler from its rocker's two limit positions."""

from math import cos, dist, pi, sqrt
from typing import Any

from loadpath.design.document import resolved
from loadpath.design.mechanism import ORIGIN, Point, Synthesis
from loadpath.design.schema import Length, Model, Positive
from loadpath.errors import InputError, located


def crank_and_coupler(ground: float, rocker: float, limits: tuple[float, float]) -> tuple[float, float]:
    """At a limit the crank and coupler lie in line, so the rocker pin is their sum or their difference away."""
    near, far = sorted(sqrt(ground**2 + rocker**2 - 2 * ground * rocker * cos(angle)) for angle in limits)
    return (far - near) / 2, (far + near) / 2


class _Given(Model):
    synthesis: Synthesis
    crank_pivot: Point = ORIGIN
    rocker_pivot: Point
    length: Positive[Length]


def fill_in_lengths(written: Any) -> None:
    """Write the two lengths into the design as it was read, so that `{from: KEY}` can follow them."""
    mechanism = written.get("mechanism") if isinstance(written, dict) else None
    if not isinstance(mechanism, dict) or "synthesis" not in mechanism:
        return
    links = mechanism.get("links")
    with located(key="mechanism"):
        if not isinstance(links, dict) or not isinstance(links.get("rocker"), dict) or "length" not in links["rocker"]:
            raise InputError("synthesis starts from a four-bar's rocker.", "Give `links.rocker.length`.")
        keys = {key: value for key, value in {**mechanism, **links["rocker"]}.items() if key in _Given.model_fields}
        given = _Given.parse(resolved(keys, written))
        limits = given.synthesis.rocker_limits
        if not 0 < min(limits) < max(limits) < pi:
            raise InputError(
                "the limits are two different angles from the line towards the crank's pivot.",
                "Give both between 0° and 180°.",
                key="synthesis.rocker_limits",
            )
        lengths = crank_and_coupler(dist(given.crank_pivot, given.rocker_pivot), given.length, limits)
        for name, length in zip(("crank", "coupler"), lengths, strict=True):
            link = links[name] = links.get(name) or {}
            if not isinstance(link, dict) or "length" in link:
                raise InputError("synthesis finds this length.", "Remove it, or `synthesis`.", key=f"links.{name}")
            link["length"] = length
