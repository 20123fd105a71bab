"""Displacement and stress at a point that the user names."""

from typing import Any

import numpy as np

from loadpath.analysis.response import Response
from loadpath.arrays import Floats, contract, norm
from loadpath.assess.envelope import von_mises
from loadpath.mesh.locate import Location, locate
from loadpath.mesh.mesh import Mesh


def stress_at(response: Response, at: Location) -> Floats:
    """As (faces, 6, fields), with a shell's faces in its element's order."""
    stress = response.stress[response.points.of_cells[at.kind][at.row]]
    flipped = response.points.flipped[at.kind][at.row]
    stress[flipped] = stress[flipped][:, ::-1]
    return contract("n,nfck->fck", at.weights, stress)


def probe(mesh: Mesh, response: Response, point: Floats) -> dict[str, Any]:
    at = locate(mesh, point)
    nodes = mesh.cells[at.kind][at.row]
    displacement = (contract("n,nck->ck", at.weights, response.displacement[nodes]) @ response.coefficients).T
    stress = np.moveaxis(stress_at(response, at) @ response.coefficients, 2, 0)
    equivalent = von_mises(stress).max(axis=1)
    return {
        "at_mm": (at.weights @ mesh.points[nodes]).tolist(),
        "distance_mm": at.distance,
        "displacement_mm": displacement[norm(displacement).argmax()].tolist(),
        "stress_MPa": stress[equivalent.argmax()].mean(axis=0).tolist(),
        "von_mises_MPa": float(equivalent.max()),
    }
