"""Where the mesh should be finer."""

from typing import TypeAlias

import numpy as np

from loadpath.arrays import Floats, Ints
from loadpath.assess.finding import Subject

Ball: TypeAlias = tuple[float, float, float, float, float]  # x, y, z, radius, and the element size within it

_MOST_BALLS = 60


def for_hot_spots(subject: Subject, severities: list[Floats], within: float) -> list[Ball]:
    """At each structural stress that is `within` a share of governing, but is read from too coarse a mesh."""
    wanted = subject.wanted_sizes
    balls = []
    for severity in severities:
        near_top = severity * ((severity > within * severity.max()) & (subject.coarseness > 1))
        rows = subject.separate(near_top, _MOST_BALLS // 2, 5 * wanted)
        balls += _balls(subject, rows, 4 * wanted[rows], wanted[rows])
    return balls


def for_convergence(subject: Subject, severities: list[Floats], errors: Floats, tolerance: float) -> list[Ball]:
    """Halve the size at the governing place, and wherever the stress is close to that but in doubt."""
    sizes, spots = subject.sizes, subject.spots
    reach = np.append(spots.paths.thickness, 0)[spots.path]
    balls = []
    for severity in severities:
        share, top = severity / max(severity.max(), 1e-300), severity.argmax()
        doubt = errors[spots.node]
        rivals = (share * (1 + 2 * doubt) > 0.97) & (doubt > tolerance / 2) & (sizes > 0.6 * sizes[top])
        rivals[top] = True
        rows = subject.separate(share * rivals, _MOST_BALLS, 1.5 * sizes)
        balls += _balls(subject, rows, np.maximum(1.5 * sizes[rows], 0.5 * reach[rows]), 0.45 * sizes[rows])
    return balls


def _balls(subject: Subject, rows: Ints, radii: Floats, sizes: Floats) -> list[Ball]:
    table = np.column_stack([subject.structure.mesh.points[subject.spots.node[rows]], radii, sizes])
    return [(x, y, z, radius, size) for x, y, z, radius, size in table.round(6).tolist()]
