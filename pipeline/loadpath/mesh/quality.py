"""How well shaped the elements are."""

import numpy as np

from loadpath.arrays import Floats, contract, norm, unit
from loadpath.mesh.cells import CELLS, Cell
from loadpath.mesh.mesh import Mesh

LEAST_MEAN_QUALITY = 0.757
GOOD_QUALITY = 0.7

# Ansys's constants, which make a regular element's quality 1.
_QUALITY_SCALE = {"triangle": 6.92820323, "quad": 4.0, "tetra10": 124.70765802, "hexahedron20": 41.56921938}


def jacobians(cell: Cell, nodes: Floats, points: Floats) -> Floats:
    """The Jacobian determinant of each element at reference points; for a shell, about its mean normal."""
    tangents = contract("eni,qnj->eqji", nodes, cell.functions(points)[1])
    normals = np.cross(tangents[..., 0, :], tangents[..., 1, :])
    third = tangents[..., 2, :] if cell.dim == 3 else unit(normals.mean(axis=1, keepdims=True) + 1e-300)
    return np.asarray((normals * third).sum(axis=-1))


def element_quality(mesh: Mesh) -> Floats:
    """Ansys's Element Quality, size against edge length: 1 for a regular element, 0 for a flat one."""
    blocks = []
    for name, block in mesh.cells.items():
        cell, nodes = CELLS[name], mesh.points[block]
        points, weights = cell.quadrature(3)
        first, second = np.transpose(cell.edges)
        squared_edges = (norm(nodes[:, first] - nodes[:, second]) ** 2).sum(axis=1)
        # From the corners alone, so that a bulging face cannot lift the quality above 1.
        size = jacobians(cell, straightened(cell, nodes), points) @ weights
        blocks.append(_QUALITY_SCALE[name] * size / squared_edges ** (cell.dim / 2))
    return np.concatenate(blocks)


def jacobian_ratio(mesh: Mesh) -> Floats:
    """Smallest over largest Jacobian, at nodes and integration points. Zero or less means inverted."""
    blocks = []
    for name, block in mesh.cells.items():
        cell = CELLS[name]
        values = jacobians(cell, mesh.points[block], np.vstack([cell.nodes, cell.quadrature()[0]]))
        blocks.append(values.min(axis=1) / np.maximum(np.abs(values).max(axis=1), 1e-300))
    return np.asarray(np.nan_to_num(np.concatenate(blocks)))


def straightened(cell: Cell, nodes: Floats) -> Floats:
    """The elements' nodes with each mid-edge node halfway between its corners."""
    if not cell.quadratic:
        return nodes
    return np.concatenate([nodes[:, : len(cell.corners)], nodes[:, np.array(cell.edges)].mean(axis=2)], axis=1)
