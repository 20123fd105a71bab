"""K u = f under supports, from one factorisation, with every solution checked."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse

from loadpath.arrays import Bools, Floats, Sparse, norm
from loadpath.design.cases import Support
from loadpath.errors import InputError
from loadpath.fem.cholesky import factorise
from loadpath.fem.structure import Structure
from loadpath.fem.supports import restrain

_WORST_IMBALANCE = 1e-4


@dataclass(frozen=True)
class Solution:
    displacement: Floats  # (unknowns, loads)
    reactions: Floats  # force, and moment about the region's centroid: (supports, 6, loads)
    imbalance: float  # of loads and reactions, as a share of the loads


class Equilibrium:
    """Bearings would fill the matrix, so they are Lagrange multipliers in a small dense system instead.

    The rigid motions that only bearings stop are pinned for the factorisation and solved for in that system, as
    in FETI (Farhat and Roux, IJNME 32, 1991). The pins carry no force, so they leave no trace.
    """

    def __init__(self, structure: Structure, supports: tuple[Support, ...]) -> None:
        self.structure, self.supports = structure, supports
        self.restraints = restraints = restrain(structure, supports)
        self._active = restraints.fixed_by < 0
        if not self._active.any():
            raise InputError(
                "every node is fixed, so nothing is left to solve.", "Fix a smaller region.", key="supports"
            )
        loose, conditions = restraints.loose, restraints.conditions
        if loose.shape[1]:
            self._active[linalg.qr(loose.T, mode="r", pivoting=True)[1][: loose.shape[1]]] = False
        self._factor = factorise(_upper_triangle(structure.stiffness, self._active))
        self._yielding = self._pinned(conditions.T)
        coupling = conditions @ loose
        self._border = np.block(
            [[conditions @ self._yielding, -coupling], [coupling.T, np.zeros((loose.shape[1],) * 2)]]
        )

    @property
    def freedoms(self) -> int:
        return int((self.restraints.fixed_by < 0).sum()) - len(self.restraints.conditions)

    def displacement(self, loads: Floats) -> Floats:
        return self._solve(loads)[0]

    def solve(self, loads: Floats) -> Solution:
        structure, restraints = self.structure, self.restraints
        held = restraints.fixed_by >= 0
        rigid = structure.rigid_modes(structure.middle) * np.repeat([1, 1 / structure.size], 3)
        sizes = np.maximum(structure.force_sizes(loads), 1e-300)
        displacement, multipliers = self._solve(loads)
        for attempt in range(3):
            excess = structure.stiffness @ displacement + restraints.conditions.T @ multipliers - loads
            residual = excess * ~held[:, None]
            imbalance = float((np.maximum(norm(rigid.T @ residual, 0), np.abs(residual).max(axis=0)) / sizes).max())
            if imbalance < 1e-7 or attempt == 2:
                break
            correction = self._solve(-residual)
            displacement, multipliers = displacement + correction[0], multipliers + correction[1]
        if not imbalance < _WORST_IMBALANCE:
            raise InputError(
                f"rounding errors leave {imbalance:.1g} of the load unbalanced, so the result cannot be trusted.",
                "Look for a very thin or soft region, or for supports that barely stop the part from turning.",
            )
        reactions = np.zeros((len(self.supports), 6, loads.shape[1]))
        for index, support in enumerate(self.supports):
            about = structure.rigid_modes(structure.coupling(support.region).centroid)
            fixed, rows = restraints.fixed_by == index, restraints.condition_of == index
            reactions[index] = (
                about[fixed].T @ excess[fixed] - (restraints.conditions[rows] @ about).T @ multipliers[rows]
            )
        return Solution(displacement, reactions, imbalance)

    def _solve(self, loads: Floats) -> tuple[Floats, Floats]:
        conditions, loose = self.restraints.conditions, self.restraints.loose
        pinned = self._pinned(loads)
        if not len(conditions):
            return pinned, np.zeros((0, loads.shape[1]))
        unknowns = np.linalg.solve(self._border, np.vstack([conditions @ pinned, loose.T @ loads]))
        multipliers, motion = np.split(unknowns, [len(conditions)])
        return pinned - self._yielding @ multipliers + loose @ motion, multipliers

    def _pinned(self, loads: Floats) -> Floats:
        displacement = np.zeros(loads.shape)
        if loads.shape[1]:
            displacement[self._active] = self._factor(loads[self._active])
        return displacement


def _upper_triangle(matrix: Sparse, active: Bools) -> Sparse:
    """Of the active rows and columns, in one pass: SciPy's slicing would copy the matrix four times."""
    numbers = np.where(active, np.cumsum(active) - 1, -1).astype(np.int32)
    columns = numbers[matrix.indices]
    kept = columns >= np.repeat(np.where(active, numbers, len(active)).astype(np.int32), np.diff(matrix.indptr))
    counts = np.add.reduceat(kept, matrix.indptr[:-1], dtype=np.int32)[active]
    starts = np.concatenate([[0], np.cumsum(counts)]).astype(np.int32)
    return sparse.csr_array((matrix.data[kept], columns[kept], starts), shape=(len(counts),) * 2)
