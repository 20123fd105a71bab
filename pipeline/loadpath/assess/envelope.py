"""The largest value at each point over a history, found in blocks so that points × steps is never stored."""

from dataclasses import dataclass

import numpy as np

from loadpath.arrays import Floats, Ints, batches, far_apart, norm

_KEY_STEPS = 512
_BLOCK = 400_000  # values that stay in the processor's cache

# Five combinations of xx, yy, zz, xy, yz, xz whose length is the von Mises stress.
DEVIATOR = np.array([
    [1, -0.5, -0.5, 0, 0, 0],
    [0, 0.75**0.5, -(0.75**0.5), 0, 0, 0],
    *(3**0.5 * np.eye(6)[3:]),
])  # fmt: skip


def von_mises(stress: Floats) -> Floats:
    """From stresses along the last axis."""
    return norm(stress @ DEVIATOR.T)


@dataclass(frozen=True)
class Envelope:
    values: Floats  # each point's largest
    steps: Ints  # and when
    over_time: Floats  # each step's largest

    @property
    def point(self) -> int:
        return int(self.values.argmax())

    @property
    def step(self) -> int:
        return int(self.steps[self.point])

    @property
    def peak(self) -> float:
        return float(self.values[self.point])


def envelope(fields: Floats, coefficients: Floats) -> Envelope:
    """Of the length of the vector `fields[point] @ coefficients[:, step]`.

    A long history is searched at key steps, and in full only at points that a bound cannot rule out. The
    overall peak is exact. Lower points are then as large as they are at the key steps.
    """
    sizes = np.maximum(np.maximum(fields.max(axis=(0, 1)), -fields.min(axis=(0, 1))), 1e-300)
    scaled = coefficients * sizes[:, None]
    scaled /= max(np.abs(scaled).max(), 1e-300)
    keys, reach = _key_steps(scaled)
    search = _Search(fields, sizes, scaled)
    bounds = search.run(np.arange(len(fields)), keys, reach)
    if len(keys) < scaled.shape[1]:
        search.run(np.union1d(np.flatnonzero(bounds >= search.best.max()), search.leaders), np.arange(scaled.shape[1]))
    # The search is in single precision, so evaluate what it found again.
    values = np.concatenate([
        norm(np.einsum("pck,kp->pc", fields[part], coefficients[:, search.steps[part]]))
        for part in batches(len(fields), 20_000)
    ])  # fmt: skip
    return Envelope(values, search.steps, search.over_time * values.max() / max(search.best.max(), 1e-30))


class _Search:
    def __init__(self, fields: Floats, sizes: Floats, coefficients: Floats) -> None:
        self.fields, self.sizes, self.coefficients = fields, sizes, coefficients.astype(np.float32)
        self.best, self.steps = np.zeros(len(fields)), np.zeros(len(fields), dtype=int)
        self.over_time = np.zeros(coefficients.shape[1])
        self.leaders = np.zeros(coefficients.shape[1], dtype=int)

    def run(self, points: Ints, steps: Ints, reach: Floats | None = None) -> Floats:
        """Search these points at these steps. With each step's `reach`, also bound them at all other steps."""
        coefficients, bounds = self.coefficients[:, steps], np.zeros(len(points))
        for part in batches(len(points), _BLOCK // (self.fields.shape[1] * len(steps))):
            chosen = points[part]
            block = (self.fields[chosen] / self.sizes).astype(np.float32)
            vectors = (block.reshape(-1, block.shape[2]) @ coefficients).reshape(len(block), -1, len(steps))
            lengths = np.sqrt(np.einsum("pcs,pcs->ps", vectors, vectors))
            self.best[chosen], self.steps[chosen] = lengths.max(axis=1), steps[lengths.argmax(axis=1)]
            highest = lengths.max(axis=0)
            higher = np.flatnonzero(highest > self.over_time[steps])
            self.over_time[steps[higher]] = highest[higher]
            self.leaders[steps[higher]] = chosen[lengths[:, higher].argmax(axis=0)]
            if reach is not None:
                bounds[part] = (lengths + np.linalg.norm(block, axis=(1, 2))[:, None] * reach).max(axis=1)
        return bounds


def _key_steps(coefficients: Floats) -> tuple[Ints, Floats | None]:
    count = coefficients.shape[1]
    return (np.arange(count), None) if count <= _KEY_STEPS else far_apart(coefficients.T, _KEY_STEPS)
