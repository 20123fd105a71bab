"""Each link's mass, centre and inertia: its own figures together with its parts'."""

from collections.abc import Mapping
from dataclasses import dataclass

from loadpath.arrays import RigidBody
from loadpath.design.mechanism import Link


@dataclass(frozen=True)
class LinkMass:
    mass: float
    centre: complex  # in the link's axes
    inertia: float  # about the centre


def link_mass(link: Link, parts: Mapping[str, RigidBody]) -> LinkMass:
    # A bar's own mass is at its middle, and a slider's at its origin, unless the design says otherwise.
    own = LinkMass(link.mass, complex(*(link.centre_of_mass or ((link.length or 0) / 2, 0))), link.inertia)
    bodies = [parts[name] for name in link.part]
    pieces = [own, *(LinkMass(b.mass, complex(*b.centre[:2]), b.inertia[2, 2]) for b in bodies)]
    mass = sum(piece.mass for piece in pieces)
    centre = sum(piece.mass * piece.centre for piece in pieces) / mass if mass else own.centre
    inertia = sum(piece.inertia + piece.mass * abs(piece.centre - centre) ** 2 for piece in pieces)
    return LinkMass(mass, centre, inertia)
