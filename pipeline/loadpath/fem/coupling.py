"""A region's mean motion. Its transpose spreads a force and a moment over the region without stiffening it."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from loadpath.arrays import Floats, Ints, Sparse, contract, skew
from loadpath.fem.mapping import overlaps
from loadpath.fem.sections import Sections
from loadpath.mesh.cells import CELLS, VERTEX
from loadpath.mesh.mesh import Cells, Mesh, nodes_of


@dataclass(frozen=True)
class Coupling:
    centroid: Floats
    nodes: Ints
    mean: Sparse  # from all unknowns to the mean translation and rotation at the centroid: (6, unknowns)
    blind: Floats  # axes about which the region has no lever, such as a solid's straight edge: (axes, 3)

    def at(self, point: Floats) -> Sparse:
        """The motion of a point that moves rigidly with the region."""
        carry = np.eye(6)
        carry[:3, 3:] = -skew(point - self.centroid)
        return sparse.csr_array(carry) @ self.mean


def weights(mesh: Mesh, cells: Cells) -> Sparse:
    """∫ Na Nb over the cells, by node. Points count equally."""
    total = sparse.csr_array((len(mesh.points),) * 2)
    for name, block in cells.items():
        values = np.ones((len(block), 1, 1)) if name == VERTEX else overlaps(CELLS[name], mesh.points[block])
        rows, columns = np.broadcast_arrays(block[:, :, None], block[:, None, :])
        total = total + sparse.coo_array((values.ravel(), (rows.ravel(), columns.ravel())), shape=total.shape)
    return total


def couple(mesh: Mesh, sections: Sections, cells: Cells) -> Coupling:
    """The rigid motion that fits the region best: a force is spread evenly, and a moment as in a beam."""
    nodes = nodes_of(cells)
    overlap = weights(mesh, cells)[nodes][:, nodes]
    overlap = overlap / overlap.sum()
    share = overlap.sum(axis=1)
    centroid = share @ mesh.points[nodes]
    arms = mesh.points[nodes] - centroid
    levers = overlap @ arms
    spread = arms.T @ levers
    gyration, axes = np.linalg.eigh(np.trace(spread) * np.eye(3) - spread)
    # A shell takes a moment through its nodes' rotations where its thickness is the better lever.
    least = sections.thickness.min() ** 2 / 12 if mesh.is_shell else 1e-12 * np.ptp(mesh.points, axis=0).max() ** 2
    levered = gyration > max(least, 1e-9 * gyration.max())
    inverse = axes[:, levered] / gyration[levered] @ axes[:, levered].T
    blind = axes[:, ~levered].T

    width = mesh.dofs_per_node
    values = np.zeros((6, len(nodes), width))
    values[:3, :, :3] = np.eye(3)[:, None, :] * share[:, None]
    values[3:, :, :3] = contract("ij,njk->ink", inverse, skew(levers))
    if mesh.is_shell:
        values[3:, :, 3:] = (blind.T @ blind)[:, None, :] * share[:, None]
    columns = np.tile((nodes[:, None] * width + np.arange(width)).ravel(), 6)
    mean = sparse.csr_array((values.ravel(), columns, np.arange(7) * len(nodes) * width), shape=(6, mesh.dof_count))
    return Coupling(centroid, nodes, mean, blind[:0] if mesh.is_shell else blind)
