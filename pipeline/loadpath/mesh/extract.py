"""Gmsh's mesh and physical groups, as a Mesh."""

from collections.abc import Iterable

import gmsh
import numpy as np

from loadpath.arrays import Floats, Ints
from loadpath.errors import InputError
from loadpath.mesh.cells import CELLS, VERTEX, matching_nodes
from loadpath.mesh.mesh import Cells, Mesh, labels, nodes_of

_GMSH_TYPES = {
    15: VERTEX, 1: "line", 8: "line3", 2: "triangle", 9: "triangle6", 3: "quad", 16: "quad8",
    11: "tetra10", 17: "hexahedron20",
}  # fmt: skip


def named_entities() -> dict[str, list[tuple[int, int]]]:
    """The geometric entities of each physical group."""
    named: dict[str, list[tuple[int, int]]] = {}
    for dim, tag in gmsh.model.getPhysicalGroups():
        name = gmsh.model.getPhysicalName(dim, tag) or str(tag)
        named.setdefault(name, []).extend((dim, e) for e in gmsh.model.getEntitiesForPhysicalGroup(dim, tag))
        if len({d for d, _ in named[name]}) > 1:
            raise InputError(f'region "{name}" mixes volumes, faces, edges or points.', "Give each kind its own name.")
    return {name: entities for name, entities in named.items() if entities}


def extract(dim: int) -> tuple[Mesh, list[Cells]]:
    """The mesh of that dimension, and the cells on each face of the geometry."""
    points = _points_by_tag()
    cells = _cells_on([(dim, -1)])
    if not cells:
        raise InputError("the mesh has no elements.", "Check the geometry for gaps and overlaps.")
    if len({CELLS[name].side for name in cells}) > 1:
        raise InputError("the mesh mixes tetrahedra and hexahedra.", "Mesh it with one kind.")
    used = nodes_of(cells)
    number = np.full(len(points), -1)
    number[used] = np.arange(len(used))

    def renumbered(cells: Cells) -> Cells | None:
        result = {name: number[block] for name, block in cells.items()}
        return result if result and nodes_of(result).min() >= 0 else None

    regions = {}
    for name, entities in named_entities().items():
        if (region := renumbered(_cells_on(entities))) is None:
            raise InputError(
                f'region "{name}" is not joined to the part.',
                "Join it with `gmsh.model.occ.fragment`, and name regions only after that.",
            )
        regions[name] = region
    faces = [renumbered(_cells_on([face])) for face in gmsh.model.getEntities(2)]
    loose = sum(face is None for face in faces)
    notes = (f"{loose} faces of the geometry belong to no solid, and were left out.",) if loose and dim == 3 else ()
    mesh = Mesh(points[used], {name: number[block] for name, block in cells.items()}, regions, notes)
    return mesh, [face for face in faces if face]


def _points_by_tag() -> Floats:
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    points = np.zeros((int(tags.max(initial=0)) + 1, 3))
    points[tags] = coordinates.reshape(-1, 3)
    return points


def _cells_on(entities: Iterable[tuple[int, int]]) -> Cells:
    blocks: dict[str, list[Ints]] = {}
    for entity in entities:
        types, _, nodes = gmsh.model.mesh.getElements(*entity)
        for kind, flat in zip(types, nodes, strict=True):
            title, dim, _, count, reference, _ = gmsh.model.mesh.getElementProperties(kind)
            if kind not in _GMSH_TYPES:
                raise InputError(
                    f'elements of the kind "{title}" cannot be solved.',
                    "Mesh solids with tetrahedra or hexahedra, and shells with quadrilaterals or triangles.",
                )
            name, rows = _GMSH_TYPES[kind], flat.astype(int).reshape(-1, count)
            if name != VERTEX:
                reference = np.reshape(reference, (count, -1))[:, :dim]
                reference = (reference + 1) / 2 if reference.min() < 0 else reference
                rows = rows[:, matching_nodes(CELLS[name].nodes, reference)]
            blocks.setdefault(name, []).append(rows)
    stacked = {name: np.vstack(blocks[name]) for name in sorted(blocks)}
    # An old .msh file repeats an element for each group that it is in.
    return {name: rows[np.sort(np.unique(labels(rows), return_index=True)[1])] for name, rows in stacked.items()}
