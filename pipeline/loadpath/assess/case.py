"""One solved case to its entry in the summary, and the fields and curves that the report shows."""

from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from loadpath.analysis.free import remainder
from loadpath.analysis.loading import Applied
from loadpath.analysis.response import Response
from loadpath.analysis.solver import Solved
from loadpath.arrays import Floats, norm
from loadpath.assess.checks import Check, buckling_check, deflection_check, stress_check, worst
from loadpath.assess.envelope import DEVIATOR, Envelope, envelope, von_mises
from loadpath.assess.probes import probe
from loadpath.design.cases import Case
from loadpath.design.parts import Checks
from loadpath.errors import InputError
from loadpath.fem.modes import Modes
from loadpath.fem.structure import Structure


@dataclass(frozen=True)
class Assessment:
    summary: dict[str, Any]
    fields: dict[str, Floats]  # by node
    curves: dict[str, Floats] = field(default_factory=dict)  # by step


def _entry(case: Case, checks: list[Check]) -> dict[str, Any]:
    return {
        "verdict": worst(check.verdict for check in checks),
        "analysis": case.analysis,
        "checks": [asdict(check) for check in checks],
        "supports": [{"region": s.region, "fix": list(s.fix), "bearing": list(s.bearing)} for s in case.supports],
    }


def _mode_fields(structure: Structure, shapes: Floats) -> dict[str, Floats]:
    moves = [shape.reshape(len(structure.mesh.points), -1)[:, :3] for shape in shapes.T]
    return {f"mode_{number}": move / max(norm(move).max(), 1e-300) for number, move in enumerate(moves, 1)}


def assess_modes(structure: Structure, case: Case, modes: Modes, mesh: Check) -> Assessment:
    summary = {**_entry(case, [mesh]), "frequencies_Hz": modes.frequencies.tolist(), "notes": []}
    return Assessment(summary, _mode_fields(structure, modes.shapes))


def assess_response(structure: Structure, case: Case, solved: Solved, limits: Checks, mesh: Check) -> Assessment:
    response, points = solved.response, structure.mesh.points
    faces = response.stress.shape[1]
    node = np.repeat(response.points.node, faces)
    strength = np.repeat(structure.sections.yield_strength[response.points.element], faces)
    stress = _stress_envelope(response, strength)
    if stress.peak == 0:
        raise InputError(
            "the loads go straight into the supports, so the case would prove nothing.",
            "Load a region that is not fixed.",
            key="loads",
        )
    moved = envelope(response.displacement, response.coefficients)
    governing = int((stress.values / strength).argmax())
    checks = [
        stress_check(float(stress.values[governing]), float(strength[governing]), limits, case.history is not None),
        deflection_check(moved.peak, structure.size, limits),
        mesh,
    ]
    if solved.buckling:
        checks.append(buckling_check(solved.buckling.factors.tolist(), limits, case.history is not None))

    def where(point: Floats, step: int) -> dict[str, Any]:
        return {"at_mm": point.tolist()} | ({"time_s": float(response.times[step])} if case.history else {})

    reactions = response.reactions @ response.coefficients
    summary: dict[str, Any] = _entry(case, checks) | {
        "max_displacement_mm": moved.peak,
        "max_displacement_place": where(points[moved.point], moved.step),
        "max_von_mises_MPa": stress.peak,
        "max_von_mises_place": where(points[node[stress.point]], stress.step),
        "design_stress_MPa": float(stress.values[governing]),
        "design_stress_place": where(points[node[governing]], int(stress.steps[governing])),
        "safety_factor": checks[0].value,
        "reaction_N": reactions[:, :3, stress.step].sum(axis=0).tolist(),
        "imbalance": response.imbalance,
        "loads": [_load_entry(applied) for applied in solved.loading.applied],
        "probes": {name: probe(structure.mesh, response, np.array(at)) for name, at in case.probes.items()},
        "notes": list(response.notes),
    }
    for support, history in zip(summary["supports"], reactions, strict=True):
        support |= _reaction_entry(history, stress.step)
    for name, reading in summary["probes"].items():
        if reading["distance_mm"] > max(0.02 * structure.size, structure.sections.thickness.max()):
            summary["notes"].append(f'Probe "{name}" is {reading["distance_mm"]:.3g} mm away from the part.')
    if response.frequencies:
        summary["frequencies_Hz"] = list(response.frequencies)
    if case.is_free:
        force, moment, share = remainder(structure, solved.loading)
        summary["unbalanced"] = {"force_N": force, "moment_Nmm": moment, "share": share}

    tensors = (response.stress @ response.coefficients[:, stress.step]).reshape(-1, 6)
    order = np.lexsort((von_mises(tensors), node))  # where sheets meet, a node shows its highest
    shown = order[np.append(np.diff(node[order]) > 0, True)]
    highest = np.zeros(len(points))
    np.maximum.at(highest, node, stress.values)
    fields = {
        "displacement_mm": response.displacement @ response.coefficients[:, moved.step],
        "stress_MPa": tensors[shown],
        "von_mises_MPa": von_mises(tensors[shown]),
        "von_mises_envelope_MPa": highest,
    }
    if solved.buckling:
        fields |= _mode_fields(structure, solved.buckling.shapes)
        centre = points[norm(fields["mode_1"]).argmax()] if "mode_1" in fields else structure.middle
        summary |= {
            "buckling_factors": solved.buckling.factors.tolist(),
            "buckling_place": where(centre, solved.buckling.step),
        }
    curves = {"time_s": response.times, "von_mises_MPa": stress.over_time, "displacement_mm": moved.over_time}
    return Assessment(summary, fields, curves if case.history else {})


def _stress_envelope(response: Response, strength: Floats) -> Envelope:
    """Material by material, so that the peak in each is exact."""
    deviators = DEVIATOR @ response.stress.reshape(len(strength), 6, -1)
    values, steps = np.zeros(len(strength)), np.zeros(len(strength), dtype=int)
    over_time = np.zeros(len(response.times))
    for level in np.unique(strength):
        chosen = strength == level
        found = envelope(deviators if chosen.all() else deviators[chosen], response.coefficients)
        values[chosen], steps[chosen], over_time = (found.values, found.steps, np.maximum(over_time, found.over_time))
    return Envelope(values, steps, over_time)


def _load_entry(applied: Applied) -> dict[str, Any]:
    force, moment = (part[:, norm(part, 0).argmax()].tolist() for part in (applied.wrench[:3], applied.wrench[3:]))
    return {
        "label": applied.label,
        "region": applied.region,
        "at_mm": applied.point.tolist(),
        "peak_force_N": force,
        "peak_moment_Nmm": moment,
    }


def _reaction_entry(history: Floats, step: int) -> dict[str, Any]:
    entry: dict[str, Any] = {}
    for name, unit, values in (("force", "N", history[:3]), ("moment", "Nmm", history[3:])):
        entry |= {
            f"{name}_{unit}": values[:, step].tolist(),
            f"min_{name}_{unit}": values.min(axis=1).tolist(),
            f"max_{name}_{unit}": values.max(axis=1).tolist(),
            f"peak_{name}_{unit}": float(norm(values, 0).max()),
        }
    return entry
