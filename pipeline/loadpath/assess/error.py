"""Discretisation error, from the gap between elements' own stress and the averaged one (Zienkiewicz and Zhu, 1987)."""

from dataclasses import dataclass

import numpy as np

from loadpath.arrays import Floats
from loadpath.assess.envelope import von_mises
from loadpath.fem.stress import StressPoints, element_stresses
from loadpath.fem.structure import Structure


@dataclass(frozen=True)
class Errors:
    at_points: Floats  # MPa, by stress point
    in_energy: float  # a share; about that of a deflection under the load, or twice that of a frequency


def estimate_errors(structure: Structure, points: StressPoints, unknowns: Floats, stress: Floats) -> Errors:
    """For one state: `unknowns` by node, and its averaged `stress` as (points, faces, 6)."""
    mesh, at_points, missed, total = structure.mesh, np.zeros(len(points.node)), 0.0, 0.0
    for numbers, own_points, values in element_stresses(structure, points, unknowns[..., None]):
        gaps = von_mises(values[..., 0] - stress[own_points]).max(axis=2)
        np.maximum.at(at_points, own_points, np.sqrt((gaps**2).mean(axis=1, keepdims=True)))
        sections = structure.sections[numbers]
        compliance = mesh.sizes[numbers] ** (2 if mesh.is_shell else 3) * sections.thickness / sections.modulus
        missed += compliance @ (gaps**2).mean(axis=1)
        total += compliance @ (von_mises(stress[own_points]).max(axis=2) ** 2).mean(axis=1)
    return Errors(at_points, float(missed / max(total, 1e-300)))
