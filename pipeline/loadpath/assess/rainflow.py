"""Rainflow counting (ASTM E1049, 5.4.5) of repeating histories, many at once.

The libraries count one history a call, which is too slow for every point of a surface.
"""

from dataclasses import dataclass

import numpy as np

from loadpath.arrays import Floats, Ints


@dataclass(frozen=True)
class Cycles:
    """Whole cycles in one pass."""

    row: Ints
    range: Floats
    mean: Floats


def rainflow(histories: Floats) -> Cycles:
    """Each row starts at its highest peak and ends there again, so every cycle closes."""
    count, steps = histories.shape
    order = (histories.argmax(axis=1)[:, None] + np.arange(steps + 1)) % steps
    values, row = np.take_along_axis(histories, order, axis=1).ravel(), np.repeat(np.arange(count), steps + 1)
    moved = np.append(True, (values[1:] != values[:-1]) | (row[1:] != row[:-1]))
    values, row = values[moved], row[moved]
    rising = values[1:] > values[:-1]
    turns = np.ones(len(values), dtype=bool)
    turns[1:-1] = (rising[1:] != rising[:-1]) | (row[2:] != row[:-2])
    values, row = values[turns], row[turns]

    found = []
    while len(values) > 3:
        # A range between two that are no smaller is a cycle. Of equal neighbours, every other one goes.
        ranges = np.abs(np.diff(values))
        closes = (ranges[1:-1] <= ranges[:-2]) & (ranges[1:-1] <= ranges[2:]) & (row[:-3] == row[3:])
        index = np.arange(len(closes))
        run_start = np.maximum.accumulate(np.where(closes, -1, index))
        first = 1 + np.flatnonzero(closes & ((index - run_start) % 2 == 1))
        if not len(first):
            break
        found.append((row[first], ranges[first], (values[first] + values[first + 1]) / 2))
        kept = np.ones(len(values), dtype=bool)
        kept[first] = kept[first + 1] = False
        values, row = values[kept], row[kept]
    lowest = 1 + np.flatnonzero(row[:-2] == row[2:])  # what is left of a row is peak, valley, peak
    found.append((row[lowest], values[lowest - 1] - values[lowest], (values[lowest - 1] + values[lowest]) / 2))
    return Cycles(*(np.concatenate(parts) for parts in zip(*found, strict=True)))
