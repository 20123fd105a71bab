"""Results for ParaView."""

from pathlib import Path

import meshio
import numpy as np

from loadpath.arrays import Floats
from loadpath.mesh.mesh import Mesh


def write_vtu(path: Path, mesh: Mesh, by_node: dict[str, Floats], by_element: dict[str, Floats]) -> None:
    cells = [(name, block.astype(np.int32)) for name, block in mesh.cells.items()]
    cell_data = {name: [values[n] for n in mesh.numbers.values()] for name, values in by_element.items()}
    meshio.write(path, meshio.Mesh(mesh.points, cells, by_node, cell_data), compression=None)


def read_fields(path: Path) -> dict[str, Floats]:
    return dict(meshio.read(path).point_data)
