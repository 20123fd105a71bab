"""A linear part's response: a few fixed fields, each times a function of time."""

from dataclasses import dataclass

from loadpath.arrays import Floats
from loadpath.fem.equilibrium import Equilibrium
from loadpath.fem.stress import StressPoints, nodal_stresses, stress_points


@dataclass(frozen=True)
class Response:
    """The last axis of each array runs over the fields, so `array @ coefficients[:, step]` is its value then."""

    times: Floats
    coefficients: Floats  # (fields, steps)
    loads: Floats  # (unknowns, fields)
    unknowns: Floats  # (nodes, 3 or 6, fields)
    points: StressPoints
    stress: Floats  # (points, faces, 6, fields)
    reactions: Floats  # (supports, 6, fields)
    imbalance: float
    frequencies: tuple[float, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def displacement(self) -> Floats:
        return self.unknowns[:, :3]


def respond(equilibrium: Equilibrium, loads: Floats, times: Floats, coefficients: Floats) -> Response:
    """The quasi-static response to columns of nodal loads, each times its row of coefficients."""
    structure = equilibrium.structure
    solution = equilibrium.solve(loads)
    points = stress_points(structure)
    unknowns = solution.displacement.reshape(len(structure.mesh.points), -1, loads.shape[1])
    stress = nodal_stresses(structure, points, solution.displacement)
    return Response(times, coefficients, loads, unknowns, points, stress, solution.reactions, solution.imbalance)
