"""Where the mesh should be finer."""

from typing import TypeAlias

import numpy as np

from loadpath.arrays import Floats, Ints
from loadpath.assess.envelope import von_mises
from loadpath.assess.error import State
from loadpath.assess.finding import Subject, levelled

Ball: TypeAlias = tuple[float, float, float, float, float]  # x, y, z, radius, and the element size within it

_MOST_BALLS = 60


def for_hot_spots(subject: Subject, severities: list[tuple[Floats, State]], within: float) -> list[Ball]:
    """At each structural stress that is read from too coarse a mesh, and could come `within` a share of governing."""
    wanted, balls = subject.wanted_sizes, []
    for severity, _ in severities:
        possible = levelled(severity) * subject.growth * (subject.coarseness > 1)
        rows = subject.separate(possible * (possible > within), _MOST_BALLS // 2, 5 * wanted)
        balls += _balls(subject, rows, 4 * wanted[rows], wanted[rows])
    return balls


def for_convergence(subject: Subject, severities: list[tuple[Floats, State]], tolerance: float) -> list[Ball]:
    """Halve the size at the governing place, and wherever the stress is in doubt by enough to take its place."""
    sizes, spots = subject.sizes, subject.spots
    reach = np.append(spots.paths.thickness, 0)[spots.path]
    balls = []
    for severity, state in severities:
        share, doubt = levelled(severity), np.zeros(len(severity))
        top, high = share.argmax(), np.flatnonzero(share > 0.6)
        doubt[high] = subject.errors(high, state, float(von_mises(state.stress[spots.point[top]]).max()))
        rivals = (share + doubt > 0.99) & (doubt > tolerance / 2) & (sizes > 0.6 * sizes[top])
        rivals[top] = True
        rows = subject.separate(share * rivals, _MOST_BALLS, 1.5 * sizes)
        balls += _balls(subject, rows, np.maximum(1.2 * sizes[rows], 0.5 * reach[rows]), 0.45 * sizes[rows])
    return balls


def _balls(subject: Subject, rows: Ints, radii: Floats, sizes: Floats) -> list[Ball]:
    table = np.column_stack([subject.structure.mesh.points[subject.spots.node[rows]], radii, sizes])
    return [(x, y, z, radius, size) for x, y, z, radius, size in table.round(6).tolist()]
