"""A part's geometry to its mesh."""

from loadpath.design.folder import PARAMS
from loadpath.design.parts import MeshJob
from loadpath.errors import located
from loadpath.mesh.mesher import mesh_part
from loadpath.stages.arrays import write_mesh
from loadpath.stages.files import Layout, read_json, replacing


def mesh(layout: Layout, part: str) -> None:
    job = MeshJob.restore(read_json(layout.plan("mesh", part))["job"])
    with replacing(layout.meshes / part) as draft, located(PARAMS, f"parts.{part}"):
        write_mesh(draft, mesh_part(layout.folder, job))
