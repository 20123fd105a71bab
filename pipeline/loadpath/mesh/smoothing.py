"""Better tetrahedra where Gmsh lacks Netgen's optimiser, as Debian's does: inner nodes move, and faces flip."""

import gmsh
import numpy as np

from loadpath.arrays import Floats, Ints

_TETRAHEDRON = 4  # Gmsh's number for it


def improve_tetrahedra() -> None:
    gmsh.option.setNumber("Mesh.OptimizeThreshold", 0.7)
    for flip in (True, True, True, False):
        _smooth()
        if flip:
            gmsh.model.mesh.optimize("")


def _smooth() -> None:
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    points = np.zeros((int(tags.max()) + 1, 3))
    points[tags] = coordinates.reshape(-1, 3)
    corners = gmsh.model.mesh.getElementsByType(_TETRAHEDRON)[1].astype(int).reshape(-1, 4)
    inner = gmsh.model.mesh.getNodes(3)[0].astype(int)
    (cost, descent), step = _cost_and_descent(points, corners), 1.0
    for _ in range(12):
        trial = points.copy()
        trial[inner] += step * descent[inner]
        trial_cost, trial_descent = _cost_and_descent(trial, corners)
        if trial_cost < cost:
            points, cost, descent = trial, trial_cost, trial_descent
        else:
            step /= 2
    for tag in inner:
        gmsh.model.mesh.setNode(int(tag), list(points[tag]), [])


def _cost_and_descent(points: Floats, corners: Ints) -> tuple[float, Floats]:
    """The sum of squared edges over volume^(2/3), and a step down it, scaled by its stiffness at each node."""
    x = points[corners]
    a, b, c = (x[:, i] - x[:, 0] for i in (1, 2, 3))
    faces = np.stack([np.cross(b, c), np.cross(c, a), np.cross(a, b)], axis=1)
    volume = (a * faces[:, 0]).sum(axis=1)
    if volume.min() <= 0:
        return np.inf, np.zeros_like(points)
    by_volume = np.concatenate([-faces.sum(axis=1, keepdims=True), faces], axis=1) / volume[:, None, None]
    spokes = x - x.mean(axis=1, keepdims=True)
    squares = (spokes**2).sum(axis=(1, 2))
    cost = squares / volume ** (2 / 3)
    gradient = cost[:, None, None] * (2 * spokes / squares[:, None, None] - 2 / 3 * by_volume)
    stiffness = cost[:, None] * (1.5 / squares[:, None] + (by_volume**2).sum(axis=2) / 2)
    *slopes, weights = (
        np.bincount(corners.ravel(), v.ravel(), len(points)) for v in (*np.moveaxis(gradient, 2, 0), stiffness)
    )
    return float(cost.sum()), -np.transpose(slopes) / (weights[:, None] + 1e-300)
