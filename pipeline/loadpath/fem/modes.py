"""Natural frequencies and mode shapes, by Lanczos iteration on the factorised stiffness."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from loadpath.arrays import Floats
from loadpath.errors import InputError
from loadpath.fem.equilibrium import Equilibrium


@dataclass(frozen=True)
class Modes:
    speeds: Floats  # rad/s, rising
    shapes: Floats  # (unknowns, modes), each of unit modal mass

    @property
    def frequencies(self) -> Floats:
        return self.speeds / (2 * np.pi)


def most_modes(equilibrium: Equilibrium) -> int:
    """Lanczos needs two vectors a mode, and a shell's drilling rotations have no mass."""
    return equilibrium.freedoms // 3 - 1


def natural_modes(equilibrium: Equilibrium, count: int) -> Modes:
    """The lowest modes. A free part's six rigid motions are not among them."""
    structure = equilibrium.structure
    if count > most_modes(equilibrium):
        raise InputError(f"the mesh is too coarse for {count} modes.", "Refine it, or ask for fewer.", key="modes")
    shape = structure.stiffness.shape
    mass = LinearOperator(shape, matvec=structure.mass_times, dtype=float)
    flexibility = LinearOperator(shape, matvec=lambda f: equilibrium.displacement(f.reshape(-1, 1)), dtype=float)
    start = flexibility @ (mass @ np.random.default_rng(0).standard_normal(shape[0]))
    try:
        squares, shapes = eigsh(
            structure.stiffness, count, mass, sigma=0, OPinv=flexibility, v0=start, tol=1e-9,
            ncv=min(2 * count + 8, 2 * most_modes(equilibrium) + 1),
        )  # fmt: skip
    except ArpackError:
        raise InputError(
            f"{count} modes of vibration could not be found.",
            "Check that the material has a density, or ask for fewer `modes`.",
        ) from None
    order = np.argsort(squares)
    return Modes(np.sqrt(squares[order]), shapes[:, order])


def residual_modes(equilibrium: Equilibrium, modes: Modes, static: Floats) -> Modes:
    """What the modes miss of the static shapes, as further modes (Dickens and others, Comput. Struct. 62, 1997)."""
    structure = equilibrium.structure
    energy = (static * (structure.stiffness @ static)).sum(axis=0)
    rest = static[:, energy > 0] / np.sqrt(energy[energy > 0])
    for _ in range(2):
        rest = rest - modes.shapes @ (modes.shapes.T @ structure.mass_times(rest))
    energies, mixes = np.linalg.eigh(rest.T @ (structure.stiffness @ rest))
    rest = rest @ (mixes[:, energies > 1e-8] / np.sqrt(energies[energies > 1e-8]))
    masses, mixes = np.linalg.eigh(rest.T @ structure.mass_times(rest))
    heavy = np.flatnonzero(masses > 1e-12 / modes.speeds[0] ** 2)[::-1]
    speeds = masses[heavy] ** -0.5
    return Modes(speeds, rest @ mixes[:, heavy] * speeds)
