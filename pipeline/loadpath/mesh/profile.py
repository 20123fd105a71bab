"""A turned part's profile as a structured grid of quadrilaterals.

The outline is walked in steps, each along the axis or across it, which gives a staircase of cells. The outline's
nodes are then put where they belong, and the others relax between them, so a fillet gets a fan of cells.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from loadpath.arrays import Floats, Ints, norm

Curve: TypeAlias = Callable[[Floats], Floats]  # from 0…1 to rows of z and radius

_LARGEST_TURN = np.radians(24)  # of an element in a fillet; twice this where the fillet is far below the size
_STEEP = 2.0  # each steeper step adds a layer, which runs on through the whole of the thicker step


def profile_grid(outline: list[Curve], stations: Floats, layers: int, size: float) -> Floats:
    """As (elements, 8 nodes, z and radius).

    The outline runs up the first end, along the part, and down the last end. The mesh has a line at each of the
    `stations` along z, and `layers` cells under the thinnest step.
    """
    steps = np.vstack([_steps(curve, _divisions(curve, stations, size)) for curve in outline[1:-1]])
    run, rise = (steps[:, 2] - steps[:, 0]).T
    moves = np.where((np.abs(rise) > _STEEP * np.abs(run))[:, None], np.outer(np.sign(rise), (0, 1)), (1, 0)).astype(
        int
    )
    path = np.vstack([(0, 0), np.cumsum(moves, axis=0)])
    path[:, 1] += layers - path[:, 1].min()
    up, down = (_steps(outline[end], np.linspace(0, 1, path[end, 1] + 1)) for end in (0, -1))
    ends = ([(0, level) for level in range(path[0, 1])], [(path[-1, 0], level) for level in range(path[-1, 1])[::-1]])
    steps, path = np.vstack([up, steps, down]), np.vstack([ends[0], path, ends[1]])

    heights = path[:-1, 1][np.diff(path[:, 0]) > 0]
    cells = np.array([(column, level) for column, height in enumerate(heights) for level in range(height)])
    grid = np.vstack([path, (cells[:, None] + [(0, 0), (1, 0), (1, 1), (0, 1)]).reshape(-1, 2)])
    nodes, numbers = np.unique(grid, axis=0, return_inverse=True)
    border, quads = numbers.ravel()[: len(path)], numbers.ravel()[len(path) :].reshape(-1, 4)

    known = np.full((len(nodes), 2), np.nan)
    known[nodes[:, 1] == 0, 1] = steps[0, 0, 1]
    known[border] = np.vstack([steps[:, 0], steps[-1, 2]])
    places = _relaxed(known, quads)
    middles = (places[quads] + places[np.roll(quads, -1, axis=1)]) / 2
    on_outline = {frozenset(pair): step[1] for pair, step in zip(pairwise(border), steps, strict=True)}
    for quad, middle in zip(quads, middles, strict=True):
        for side in range(4):
            middle[side] = on_outline.get(frozenset((quad[side], quad[(side + 1) % 4])), middle[side])
    return np.hstack([places[quads], middles])


def _steps(curve: Curve, divisions: Floats) -> Floats:
    """The start, middle and end of each."""
    return np.stack([curve(divisions[:-1]), curve((divisions[:-1] + divisions[1:]) / 2), curve(divisions[1:])], axis=1)


def _divisions(curve: Curve, stations: Floats, size: float) -> Floats:
    points = curve(np.linspace(0, 1, 65))
    chords = np.diff(points, axis=0)
    length, turn = (norm(chords).sum(), np.abs(np.diff(np.unwrap(np.arctan2(chords[:, 1], chords[:, 0])))).sum())
    if turn > 1e-3:
        count = max(turn / (_LARGEST_TURN if length > 0.4 * size else 2 * _LARGEST_TURN), length / size)
        return np.linspace(0, 1, 2 * max(round(count / 2), 1) + 1)
    start, end = points[[0, -1], 0]
    cuts = [0, *((z - start) / (end - start) for z in stations if start + 1e-4 < z < end - 1e-4), 1]
    pieces = [np.linspace(a, b, max(round((b - a) * length / size), 1) + 1)[1:] for a, b in pairwise(cuts)]
    return np.concatenate([[0], *pieces])


def _relaxed(known: Floats, quads: Ints) -> Floats:
    """Each unknown coordinate becomes the mean of its neighbours'."""
    links = sparse.csr_array((np.ones(quads.size), (quads.ravel(), np.roll(quads, -1, axis=1).ravel())))
    laplacian = sparse.csgraph.laplacian(links + links.T).tocsr()
    places = known.copy()
    for column in places.T:
        free = np.isnan(column)
        if free.any():
            column[free] = spsolve(laplacian[free][:, free].tocsc(), -laplacian[free][:, ~free] @ column[~free])
    return places
