"""Element matrices, summed into the part's stiffness and mass."""

from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np
from scipy import sparse

from loadpath.arrays import Bools, Floats, Ints, Sparse, batches, side_by_side
from loadpath.fem import shell, solid
from loadpath.fem.sections import Sections
from loadpath.mesh.cells import CELLS, Cell
from loadpath.mesh.mesh import Mesh

Kernel: TypeAlias = Callable[..., Floats]  # of a cell, its elements' nodes, their sections, and any nodal fields

_BATCH = 500  # elements whose temporaries stay in the processor's cache


def element_batches(mesh: Mesh, chosen: Bools | None = None) -> Iterator[tuple[Cell, Ints, Ints]]:
    """Each batch's cell, its nodes, and its elements' numbers."""
    for name, block in mesh.cells.items():
        rows = np.arange(len(block)) if chosen is None else np.flatnonzero(chosen[mesh.numbers[name]])
        for batch in batches(len(rows), _BATCH):
            yield CELLS[name], block[rows[batch]], mesh.numbers[name][rows[batch]]


def stiffness_matrix(mesh: Mesh, sections: Sections) -> Sparse:
    return _assemble(mesh, sections, shell.stiffness if mesh.is_shell else solid.stiffness, mesh.dofs_per_node)


def mass_matrix(mesh: Mesh, sections: Sections) -> Sparse:
    by_node = _assemble(mesh, sections, shell.mass if mesh.is_shell else solid.mass, 1)
    translations = sparse.diags_array([1.0, 1, 1, 0, 0, 0][: mesh.dofs_per_node]).tocsr()
    translations.eliminate_zeros()
    matrix = sparse.kron(by_node, translations, format="csr")
    if not mesh.is_shell:
        return matrix
    rotary = np.zeros((len(mesh.points), 6, 6))
    for cell, nodes, numbers in element_batches(mesh):
        np.add.at(rotary[:, 3:, 3:], nodes, shell.rotary_inertia(cell, mesh.points[nodes], sections[numbers]))
    diagonal = np.arange(len(rotary) + 1)
    return matrix + sparse.bsr_array((rotary, diagonal[:-1], diagonal)).tocsr()


def geometric_matrix(mesh: Mesh, sections: Sections, unknowns: Floats) -> Sparse:
    """The stiffness that the stress of these (nodes, unknowns) adds, by node: it is alike along x, y and z."""
    return _assemble(
        mesh, sections, shell.geometric_stiffness if mesh.is_shell else solid.geometric_stiffness, 1, unknowns
    )


def _assemble(mesh: Mesh, sections: Sections, kernel: Kernel, width: int, *fields: Floats) -> Sparse:
    """Sum blocks of `width` × `width` by pair of nodes, which sorts far fewer indices than by unknown."""
    starts, columns, slots = mesh.node_pairs

    def matrices(batch: tuple[Cell, Ints, Ints]) -> Floats:
        cell, nodes, numbers = batch
        return kernel(cell, mesh.points[nodes], sections[numbers], *(field[nodes] for field in fields)).reshape(
            -1, width**2
        )

    data, done = np.zeros(len(columns) * width**2), 0
    for values in side_by_side(matrices, element_batches(mesh)):
        places = slots[done : done + len(values), None].astype(int) * width**2 + np.arange(width**2)
        np.add.at(data, places.ravel(), values.ravel())
        done += len(values)
    return sparse.bsr_array((data.reshape(-1, width, width), columns, starts)).tocsr()
