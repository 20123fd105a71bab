"""Quadratic solid elements, in batches. Stress is in the order xx, yy, zz, xy, yz, xz."""

import numpy as np

from loadpath.arrays import Floats
from loadpath.fem.mapping import energy, gradients, overlaps
from loadpath.fem.sections import Sections
from loadpath.mesh.cells import Cell

ROWS, COLUMNS = [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]  # of the six stresses in their tensor


def _lame(sections: Sections) -> tuple[Floats, Floats]:
    shear = sections.shear_modulus
    return 2 * shear * sections.poisson / (1 - 2 * sections.poisson), shear


def stiffness(cell: Cell, nodes: Floats, sections: Sections) -> Floats:
    """∫ λ ∂i Na ∂j Nb + μ ∂j Na ∂i Nb + μ δij ∇Na·∇Nb, as (elements, a, b, i, j)."""
    points, weights = cell.quadrature()
    gradient, determinant = gradients(cell, nodes, points)
    flat = gradient.reshape(len(nodes), len(points), -1)
    products = flat.transpose(0, 2, 1) @ (flat * (determinant * weights)[..., None])
    count = nodes.shape[1]
    pairs = products.reshape(-1, 3, count, 3, count).transpose(0, 2, 4, 1, 3)
    first, shear = (constant[:, None, None] for constant in _lame(sections))
    blocks = first[..., None, None] * pairs + shear[..., None, None] * pairs.swapaxes(3, 4)
    trace = shear * np.trace(pairs, axis1=3, axis2=4)
    for axis in range(3):
        blocks[..., axis, axis] += trace
    return np.asarray(blocks)


def mass(cell: Cell, nodes: Floats, sections: Sections) -> Floats:
    """For each of the three directions alike: (elements, a, b)."""
    return sections.density[:, None, None] * overlaps(cell, nodes)


def geometric_stiffness(cell: Cell, nodes: Floats, sections: Sections, displacement: Floats) -> Floats:
    """∫ ∇Na σ ∇Nb, for each of the three directions alike, from (elements, nodes, 3): (elements, a, b)."""
    points, weights = cell.quadrature()
    gradient, determinant = gradients(cell, nodes, points)
    slopes = gradient @ displacement[:, None]
    first, shear = (constant[:, None, None, None] for constant in _lame(sections))
    stress = shear * (slopes + slopes.swapaxes(2, 3)) + first * np.trace(slopes, axis1=2, axis2=3)[
        ..., None, None
    ] * np.eye(3)
    return energy(gradient, stress, determinant * weights)


def stresses(cell: Cell, nodes: Floats, sections: Sections, displacement: Floats) -> Floats:
    """At the nodes, as (elements, nodes, 1, 6, fields), from (elements, nodes, 3, fields).

    Stress is most accurate at the reduced integration points (Barlow, 1976), so it is extrapolated from them.
    """
    points, _ = cell.quadrature(2)
    gradient, _ = gradients(cell, nodes, points)
    count, fields = len(nodes), displacement.shape[-1]
    slopes = gradient.reshape(count, -1, nodes.shape[1]) @ displacement.reshape(count, nodes.shape[1], -1)
    slopes = slopes.reshape(count, len(points), 3, 3, fields)
    first, shear = (constant[:, None, None, None] for constant in _lame(sections))
    stress = shear * (slopes[:, :, ROWS, COLUMNS] + slopes[:, :, COLUMNS, ROWS])
    stress[:, :, :3] += first * np.trace(slopes, axis1=2, axis2=3)[:, :, None]
    to_nodes = _linear_terms(cell, cell.nodes) @ np.linalg.inv(_linear_terms(cell, points))
    # A curved element's nodes lie off that linear map. Follow the stress's slope to where they really are.
    places = cell.functions(points)[0] @ nodes
    spokes = places - places.mean(axis=1, keepdims=True)
    slope = np.linalg.solve(spokes.swapaxes(1, 2) @ spokes, spokes.swapaxes(1, 2))
    to_nodes = to_nodes + (nodes - to_nodes @ places) @ slope
    return np.asarray((to_nodes @ stress.reshape(count, len(points), -1)).reshape(count, -1, 1, 6, fields))


def _linear_terms(cell: Cell, points: Floats) -> Floats:
    return np.asarray((points[:, None] ** np.array(cell.corners)).prod(axis=2))
