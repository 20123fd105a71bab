"""Fatigue of the parent metal at every surface point.

The stress that is counted is the deviator projected on one fixed direction, the most damaging one. It is linear in
the stress, so it keeps its sign and holds when the principal axes turn. Under proportional loads it is the von
Mises stress.
"""

from dataclasses import dataclass

import numpy as np

from loadpath.arrays import Floats, Ints, far_apart, norm
from loadpath.assess.damage import Counted, SNCurve, count_cycles, reversed_ranges
from loadpath.assess.envelope import DEVIATOR

_SEARCHED = 200  # points at which every direction is tried
_MOST_VALUES = 1e8  # points × steps that are counted in full


@dataclass(frozen=True)
class Law:
    curve: SNCurve
    correction: str
    ultimate: float

    def __call__(self, counted: Counted, scale: float) -> Floats:
        return self.curve.damage(
            reversed_ranges(scale * counted.range, scale * counted.mean, self.ultimate, self.correction)
        )


def fatigue_damage(stress: Floats, coefficients: Floats, law: Law, passes: float) -> tuple[Floats, float]:
    """The damage in one pass for each row of (rows, 6, fields), and the safety factor for so many passes."""
    if not len(stress):
        return np.zeros(0), np.inf
    varying = coefficients - coefficients.mean(axis=1, keepdims=True)
    sizes, mixes = np.linalg.eigh(varying @ varying.T)
    spread = (DEVIATOR @ stress) @ (mixes * np.sqrt(np.abs(sizes)))
    axes = np.linalg.eigh(spread @ spread.swapaxes(1, 2))[1][..., ::-1]  # of each point's path, the longest first

    steps = coefficients
    if len(stress) * coefficients.shape[1] > _MOST_VALUES:  # screen at the steps that differ most
        steps = coefficients[:, np.sort(far_apart((coefficients * np.abs(stress).max(axis=(0, 1))[:, None]).T, 512)[0])]
    damage = _counted(stress, axes[..., 0], steps, law).damage()

    worst = np.argsort(-damage)[:_SEARCHED]
    turns = np.radians(np.arange(0, 180, 7.5))
    in_plane = axes[worst, :, :2] @ np.array([np.cos(turns), np.sin(turns)])
    directions = np.concatenate([in_plane, _longest_chords(stress[worst], coefficients)[..., None]], axis=2)
    rows: Ints = np.repeat(worst, directions.shape[2])
    counted = _counted(stress[rows], directions.swapaxes(1, 2).reshape(-1, 5), coefficients, law)
    np.maximum.at(damage, rows, counted.damage())
    return damage, counted.safety_factor(passes)


def chord_ends(path: Floats) -> tuple[int, int]:
    """The step furthest from a path's mean, and the step furthest from that one."""
    first = int(norm(path - path.mean(axis=0)).argmax())
    return first, int(norm(path - path[first]).argmax())


def _longest_chords(stress: Floats, coefficients: Floats) -> Floats:
    chords = []
    for fields in DEVIATOR @ stress:
        path = (fields @ coefficients).T
        first, second = chord_ends(path)
        chord = path[second] - path[first]
        chords.append(chord / max(float(norm(chord)), 1e-300))
    return np.array(chords)


def _counted(stress: Floats, directions: Floats, coefficients: Floats, law: Law) -> Counted:
    """A cycle's mean is the von Mises stress at its centre. It counts in full in tension and in shear, as in
    Shigley's shaft formulas, and falls to nothing in compression."""
    signals = np.einsum("rc,rck->rk", directions @ DEVIATOR, stress)
    row, ranges, centres = count_cycles(signals, coefficients)
    average = coefficients.mean(axis=1)
    steady, along, traces = stress @ average, signals @ average, stress[:, :3].sum(axis=1)
    across = np.maximum(norm(steady @ DEVIATOR.T) ** 2 - along**2, 0)
    moving = signals @ np.atleast_2d(np.cov(coefficients))
    follows = (moving * traces).sum(axis=1) / np.maximum((moving * signals).sum(axis=1), 1e-300)
    size = np.sqrt(across[row] + centres**2)
    trace = (traces @ average)[row] + follows[row] * (centres - along[row])
    return Counted(len(stress), row, ranges, np.clip(size + trace, 0, size), law)
