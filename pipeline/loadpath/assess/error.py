"""Discretisation error, from the gap between elements' own stress and the averaged one (Zienkiewicz and Zhu, 1987)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from loadpath.arrays import Bools, Floats, Ints
from loadpath.assess.envelope import von_mises
from loadpath.fem.stress import StressPoints, element_stresses
from loadpath.fem.structure import Structure

_SAMPLE = 3000  # elements that stand for the whole part


@dataclass(frozen=True)
class State:
    """One instant, or the difference of two."""

    structure: Structure
    points: StressPoints
    unknowns: Floats  # by node
    stress: Floats  # averaged, as (points, faces, 6)

    def point_errors(self, wanted: Ints, notched: Bools) -> Floats:
        """In MPa, at these stress points.

        In a notch the stress falls off steeply into the metal, which neighbouring elements all miss alike. So there
        the error is at least that of a straight line through an exponential that falls as far within one element.
        """
        is_wanted, errors = np.zeros(len(self.stress), dtype=bool), np.zeros(len(self.stress))
        is_wanted[wanted] = True
        touching = np.concatenate([is_wanted[own].any(axis=1) for own in self.points.of_cells.values()])
        # Swept hexahedra are long in depth just under a fillet, and miss about 2.5 times as much there.
        share = 1.25 if "hexahedron20" in self.points.of_cells else 0.5
        for _, own, gaps, levels in self._elements(touching):
            steep = share * np.ptp(levels, axis=1, keepdims=True) ** 2 / (levels.max(axis=1, keepdims=True) + 1e-300)
            np.maximum.at(errors, own, np.maximum(np.sqrt((gaps**2).mean(axis=1, keepdims=True)), steep * notched[own]))
        return errors[wanted]

    def energy_error(self) -> float:
        """As a share. It is about that of a deflection under its load, or twice that of a frequency."""
        mesh, missed, total = self.structure.mesh, 0.0, 0.0
        for numbers, _, gaps, levels in self._elements(
            np.arange(mesh.element_count) % (mesh.element_count // _SAMPLE | 1) == 0
        ):
            sections = self.structure.sections[numbers]
            compliance = mesh.sizes[numbers] ** (2 if mesh.is_shell else 3) * sections.thickness / sections.modulus
            missed, total = missed + compliance @ (gaps**2).mean(axis=1), total + compliance @ (levels**2).mean(axis=1)
        return float(missed / max(total, 1e-300))

    def _elements(self, chosen: Bools) -> Iterator[tuple[Ints, Ints, Floats, Floats]]:
        """In batches: the elements, their stress points, and at those the gap and the averaged von Mises stress."""
        for numbers, own, values in element_stresses(self.structure, self.points, self.unknowns[..., None], chosen):
            averaged = self.stress[own]
            yield numbers, own, von_mises(values[..., 0] - averaged).max(axis=2), von_mises(averaged).max(axis=2)
