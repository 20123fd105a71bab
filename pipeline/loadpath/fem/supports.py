"""Supports as equations: fixed unknowns, and conditions on regions' mean motion."""

from dataclasses import dataclass

import numpy as np

from loadpath.arrays import Bools, Floats, Ints, norm, place
from loadpath.design.cases import MOTIONS, Support
from loadpath.errors import InputError, located
from loadpath.fem.structure import Structure

_NEGLIGIBLE = 1e-7


@dataclass(frozen=True)
class Restraints:
    fixed_by: Ints  # for each unknown, the support that holds it at zero, or -1
    conditions: Floats  # rows c with c·u = 0
    condition_of: Ints  # the support of each row
    loose: Floats  # the rigid motions that the fixed unknowns allow: (unknowns, motions)


def restrain(structure: Structure, supports: tuple[Support, ...]) -> Restraints:
    """With no supports, the conditions keep the centre of mass and its axes still: that is inertia relief."""
    scale = np.repeat([1, 1 / structure.size], 3)  # a rotation then moves the part as far as a translation
    rigid = structure.rigid_modes(structure.middle) * scale
    fixed_by = np.full(structure.mesh.dof_count, -1)
    if not supports:
        momentum = structure.mass_times(rigid).T
        if np.linalg.matrix_rank(momentum @ rigid) < 6:
            raise InputError("a free part needs mass.", "Give its material a density.", key="supports")
        return Restraints(fixed_by, momentum / norm(momentum)[:, None], np.full(6, -1), rigid)

    width, rows = structure.mesh.dofs_per_node, []
    for index, support in enumerate(supports):
        with located(key=f"supports.{index}.region"):
            coupling = structure.coupling(support.region)
        held = [MOTIONS.index(motion) for motion in support.fix]
        unknowns = (coupling.nodes[:, None] * width + np.array([m for m in held if m < width], dtype=int)).ravel()
        fixed_by[unknowns[fixed_by[unknowns] < 0]] = index
        # A solid's nodes do not rotate, so there a fixed rotation is the region's mean one.
        means = {MOTIONS.index(motion) for motion in support.bearing} | {m for m in held if m >= width}
        rows += [(index, coupling.mean[[motion]].toarray()[0]) for motion in sorted(means)]
    rows = _independent(rows, fixed_by < 0)
    conditions = np.reshape([row for _, row in rows], (len(rows), len(fixed_by)))

    unfixed = _null_space(rigid[fixed_by >= 0])
    free = unfixed @ _null_space(conditions @ rigid @ unfixed)
    if free.shape[1]:
        raise _free_to_move(free * scale[:, None], structure)
    return Restraints(fixed_by, conditions, np.array([index for index, _ in rows], dtype=int), rigid @ unfixed)


def _independent(rows: list[tuple[int, Floats]], active: Bools) -> list[tuple[int, Floats]]:
    """Drop each condition that the fixed unknowns and the earlier conditions already meet."""
    kept, basis = [], list[Floats]()
    for index, row in rows:
        rest = row * active
        for vector in basis:
            rest = rest - vector * (vector @ rest)
        if norm(rest) > _NEGLIGIBLE * norm(row):
            basis.append(rest / norm(rest))
            kept.append((index, row / norm(row)))
    return kept


def _null_space(matrix: Floats) -> Floats:
    if matrix.size == 0:
        return np.eye(matrix.shape[1])
    _, sizes, directions = np.linalg.svd(np.linalg.qr(matrix, mode="r"))
    return directions[(sizes > _NEGLIGIBLE * max(sizes[0], 1)).sum() :].T


def _free_to_move(motions: Floats, structure: Structure) -> InputError:
    """`motions` are columns of translation and rotation about the part's middle."""
    turns = np.linalg.svd(motions[3:] * structure.size)
    count = int((turns.S > 1e-6).sum())
    slides, axes = motions[:3] @ turns.Vh[count:].T, turns.U[:, :count]
    along, about = _directions(slides), _directions(axes)
    words = [f"{verb} {', '.join(names)}" for verb, names in (("move along", along), ("rotate about", about)) if names]
    missing = [name for name in along if name in MOTIONS] + [f"r{name}" for name in about if name in MOTIONS]
    add = f"Add {', '.join(missing)} to a support" if missing else "Add a support that stops this"
    return InputError(
        f"the part is free to {' and to '.join(words)}.",
        f"{add} (a single point or straight edge of a solid cannot stop it turning), or use `supports: free`.",
        key="supports",
    )


def _directions(vectors: Floats) -> list[str]:
    """The space that orthonormal columns span, in terms of x, y and z where it can be."""
    names = [name for name, length in zip("xyz", norm(vectors), strict=True) if length > 1 - 1e-6]
    if len(names) == vectors.shape[1]:
        return names
    return [f"the direction {place(vector)}" for vector in vectors.T]
