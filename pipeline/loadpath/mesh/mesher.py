"""Gmsh can crash or hang, so it runs in a child process with a time limit."""

import os
import pickle
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from loadpath.design.parts import MeshJob
from loadpath.errors import InputError
from loadpath.mesh.mesh import Mesh

TIME_LIMIT = 1200  # s


def mesh_part(folder: Path, part: MeshJob) -> Mesh:
    with tempfile.TemporaryDirectory() as scratch:
        exchange = Path(scratch, "exchange")
        exchange.write_bytes(pickle.dumps(part.store()))
        command = [sys.executable, "-P", "-m", __name__, str(exchange)]
        try:
            child = subprocess.run(
                command,
                cwd=folder,
                timeout=TIME_LIMIT,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                env={**os.environ, "OMP_NUM_THREADS": "1"},
            )
        except subprocess.TimeoutExpired:
            raise InputError(
                f"meshing did not finish in {TIME_LIMIT:g} s.",
                "Give a larger `mesh: {size: …}`, and check the script for a loop without end.",
                key="geometry",
            ) from None
        result = pickle.loads(exchange.read_bytes())
    if isinstance(result, InputError):
        raise result
    if not isinstance(result, Mesh):
        last_words = child.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise InputError(
            f"Gmsh stopped with status {child.returncode} while building or meshing this. {last_words}".strip(),
            "Try another `mesh: {size: …}`, and look for slivers or overlaps in the geometry.",
            key="geometry",
        )
    return result


def _serve(exchange: Path) -> None:
    result: Mesh | InputError
    try:
        from loadpath.mesh.generate import generate
    except (ImportError, OSError) as error:
        result = InputError(
            f"Gmsh cannot start: {error}",
            "Install its system libraries: on Debian or Ubuntu, libglu1-mesa libgl1 libgomp1 libxcursor1 "
            "libxft2 libxinerama1 libxrender1; on Linux on ARM, python3-gmsh. `python run.py` does it for you.",
        )
    else:
        try:
            mesh = generate(Path.cwd(), MeshJob.restore(pickle.loads(exchange.read_bytes())))
            result = replace(mesh)  # without what it has cached
        except InputError as error:
            result = error
    exchange.write_bytes(pickle.dumps(result))


if __name__ == "__main__":
    _serve(Path(sys.argv[1]))
