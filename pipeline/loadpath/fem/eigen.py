"""The largest μ of A x = μ K x under the supports, by block Davidson iteration on the factorised stiffness.

SciPy's ARPACK drifts off the bearings' conditions when A is indefinite. Here each new vector is a solve's result,
so it meets them, and a block of solves costs little more than one.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from loadpath.arrays import Floats
from loadpath.errors import InputError
from loadpath.fem.equilibrium import Equilibrium

_MOST_ITERATIONS = 80
_BLOCKS_KEPT = 6


@dataclass(frozen=True)
class Eigenpairs:
    values: Floats  # falling
    vectors: Floats  # with xᵀ K x = 1
    errors: Floats  # each value is within this of a true one


def most_modes(equilibrium: Equilibrium) -> int:
    """Fewer than the unknowns, since rotations have little mass or none."""
    return equilibrium.freedoms // 3


def largest_eigenpairs(
    equilibrium: Equilibrium, operator: Callable[[Floats], Floats], count: int, tolerance: float, negligible: float = 0
) -> Eigenpairs:
    """Iterate until each error is below `tolerance` of its value, or value and error together are `negligible`."""
    if count > most_modes(equilibrium):
        raise InputError(f"the mesh is too coarse for {count} modes.", "Refine it, or ask for fewer.", key="modes")
    stiffness, block = equilibrium.structure.stiffness, count + 3
    noise = np.random.default_rng(0).standard_normal((stiffness.shape[0], block))
    new = orthonormal(equilibrium.displacement(operator(noise)), stiffness)
    # Where a few modes are far below the rest, as under a heavy mass, they swamp the others. Noise fills the block.
    new = np.hstack([new, equilibrium.displacement(stiffness @ noise[:, new.shape[1] :])])
    basis, reduced = new[:, :0], np.zeros((0, 0))
    found = Eigenpairs(np.zeros(count), np.zeros((len(new), count)), np.zeros(count))
    for _ in range(_MOST_ITERATIONS):
        for _ in range(2):  # once leaves too much rounding error where the vectors are nearly parallel
            new = orthonormal(new - basis @ (basis.T @ (stiffness @ new)), stiffness)
        if not new.shape[1]:
            break
        basis = np.hstack([basis, new])
        border = basis.T @ operator(new)
        reduced = np.block([[reduced, border[: len(reduced)]], [border.T]])
        values, mixes = np.linalg.eigh(reduced)
        values, mixes = values[::-1], mixes[:, ::-1]
        vectors = basis @ mixes[:, :block]
        residuals = operator(vectors) - stiffness @ vectors * values[:block]
        corrections = equilibrium.displacement(residuals)
        errors = np.sqrt(np.abs((corrections * residuals).sum(axis=0)))
        found = Eigenpairs(values[:count], vectors[:, :count], errors[:count])
        unsettled = (errors > tolerance * np.abs(values[:block])) & (values[:block] + errors > negligible)
        if not unsettled[:count].any():
            break
        new = corrections[:, unsettled]
        if basis.shape[1] > _BLOCKS_KEPT * block + 20:
            # The most negative ones are kept too, or they would have to be found and removed again.
            kept = np.r_[: 2 * block, len(values) - 4 : len(values)]
            basis, reduced = basis @ mixes[:, kept], np.diag(values[kept])
    return found


def orthonormal(vectors: Floats, stiffness: Floats, least: float | None = None) -> Floats:
    """A basis with xᵀ K x = 1 for what the vectors span, leaving out what has less energy than `least`."""
    energies = vectors.T @ (stiffness @ vectors)
    scale = np.ones(len(energies)) if least else 1 / np.sqrt(np.maximum(np.diag(energies), 1e-300))
    sizes, mixes = np.linalg.eigh(energies * np.outer(scale, scale))
    kept = sizes > (least or 1e-8)
    return np.asarray(vectors @ (scale[:, None] * mixes[:, kept] / np.sqrt(sizes[kept])))
