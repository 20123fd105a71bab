"""What the assessments of a case take, and what each gives."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from loadpath.analysis.solver import Solved
from loadpath.arrays import Floats, Ints, norm
from loadpath.assess.checks import Check, Criteria
from loadpath.assess.error import Errors, estimate_errors
from loadpath.assess.singularities import Singularities
from loadpath.assess.spots import Spots
from loadpath.assess.surface import Surface
from loadpath.design.cases import Case
from loadpath.fem.structure import Structure

# The element size, in thicknesses, at which a structural stress is read well; and how far Gmsh may overshoot it.
_HOT_SPOT_SIZE = {True: 0.4, False: 0.22}
_SLACK = 1.6


@dataclass
class Finding:
    checks: list[Check] = field(default_factory=list)
    summary: dict[str, Any] = field(default_factory=dict)
    fields: dict[str, Floats] = field(default_factory=dict)  # by node
    curves: dict[str, Floats] = field(default_factory=dict)  # by step
    notes: list[str] = field(default_factory=list)
    severities: list[Floats] = field(default_factory=list)  # by row of the spots, in proportion to the load

    def add(self, other: "Finding") -> None:
        for name, value in vars(other).items():
            mine = getattr(self, name)
            mine.update(value) if isinstance(mine, dict) else mine.extend(value)


@dataclass(frozen=True)
class Subject:
    structure: Structure
    case: Case
    solved: Solved
    criteria: Criteria
    surface: Surface
    singularities: Singularities
    spots: Spots

    def where(self, node: int, step: int | None = None) -> dict[str, Any]:
        timed = step is not None and self.case.history is not None
        return {"at_mm": self.structure.mesh.points[node].tolist()} | (
            {"time_s": float(self.solved.response.times[step])} if timed else {}
        )

    def by_node(self, values: Floats) -> Floats:
        """The highest of each node's rows."""
        highest = np.zeros(len(self.structure.mesh.points))
        np.maximum.at(highest, self.spots.node, values)
        return highest

    def errors(self, state: Floats) -> Errors:
        response = self.solved.response
        return estimate_errors(self.structure, response.points, response.unknowns @ state, response.stress @ state)

    @property
    def sizes(self) -> Floats:
        return self.structure.mesh.sizes[self.spots.element]

    @property
    def wanted_sizes(self) -> Floats:
        """For a structural stress; infinite for other rows."""
        return (
            np.append(self.spots.paths.thickness, np.inf)[self.spots.path]
            * _HOT_SPOT_SIZE[self.structure.mesh.is_shell]
        )

    @property
    def coarseness(self) -> Floats:
        """Above 1 where the mesh is too coarse for a structural stress."""
        return self.sizes / (_SLACK * self.wanted_sizes)

    def error_of(self, row: int, errors: Errors, value: float) -> float:
        """As a share of the row's value."""
        spots = self.spots
        if spots.cause[row] and spots.path[row] < 0:
            return 1.0  # a raw singular peak
        gap = errors.at_points[spots.point[row]] / max(value, 1e-300)
        # At the weld of a T-joint, a mesh five times too coarse reads the structural stress about half too low.
        return float(min(max(gap, 0.6 * np.log(max(self.coarseness[row], 1))), 1))

    def separate(self, values: Floats, count: int, spacing: Floats | float) -> Ints:
        """The highest rows, each further than its `spacing` from every higher one."""
        places, values = self.structure.mesh.points[self.spots.node], values.copy()
        chosen: list[int] = []
        while len(chosen) < count and values.max() > 0:
            chosen.append(row := int(values.argmax()))
            values[norm(places - places[row]) <= np.broadcast_to(spacing, len(values))[row]] = 0
        return np.array(chosen, dtype=int)
