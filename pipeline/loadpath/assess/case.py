"""Every check of one case."""

from dataclasses import asdict
from typing import Any

import numpy as np

from loadpath.analysis.solver import PartSolver, Solved
from loadpath.assess.checks import OPTIONAL_CHECKS, Check, Criteria, worst
from loadpath.assess.error import State
from loadpath.assess.finding import Finding, Subject
from loadpath.assess.life import assess_life
from loadpath.assess.probes import probe
from loadpath.assess.reactions import list_reactions, support_entry
from loadpath.assess.singularities import find_singularities
from loadpath.assess.spots import find_spots
from loadpath.assess.stability import assess_buckling, assess_resonance, mode_fields
from loadpath.assess.strength import assess_strength
from loadpath.assess.surface import Surface
from loadpath.design.cases import Case
from loadpath.fem.stress import nodal_stresses, stress_points
from loadpath.fem.structure import Structure


def subject_of(structure: Structure, case: Case, solved: Solved, criteria: Criteria) -> Subject:
    surface = Surface(structure.mesh, solved.response.points)
    found = find_singularities(structure, surface, case)
    spots = find_spots(structure, surface, found, solved.response)
    return Subject(structure, case, solved, criteria, surface, found, spots)


def assess_stresses(subject: Subject, earlier: float | None = None) -> Finding:
    """The checks that decide where the mesh must be finer. `earlier` is the design stress on the mesh before."""
    finding = assess_strength(subject, earlier)
    finding.add(assess_life(subject))
    return finding


def assess_rest(subject: Subject, solver: PartSolver, peak_time: float) -> Finding:
    structure, case, response = subject.structure, subject.case, subject.solved.response
    finding = list_reactions(subject, peak_time)
    finding.notes += subject.solved.loading.notes + response.notes
    finding.summary["probes"] = {
        name: probe(structure.mesh, response, np.array(at)) for name, at in case.probes.items()
    }
    for name, reading in finding.summary["probes"].items():
        if reading["distance_mm"] > max(0.02 * structure.size, structure.sections.thickness.max()):
            gap = subject.criteria.show(reading["distance_mm"], "mm")
            finding.notes.append(f'Probe "{name}" is {gap} away from the part.')
    if response.frequencies:
        finding.summary["frequencies_Hz"] = list(response.frequencies)
    if subject.solved.buckling:
        finding.add(assess_buckling(subject, subject.solved.buckling))
    if case.resonance:
        finding.add(assess_resonance(subject, case.resonance, solver))
    return finding


def assess_modes(solver: PartSolver, case: Case) -> Finding:
    structure, modes = solver.structure, solver.modes(case)
    points, highest = stress_points(structure), modes.shapes[:, -1:]
    stress = nodal_stresses(structure, points, highest)[..., 0]
    state = State(structure, points, highest.reshape(len(structure.mesh.points), -1), stress)
    summary = {
        "frequencies_Hz": modes.frequencies.tolist(),
        "error_estimate": state.energy_error() / 2,
        "supports": [support_entry(support) for support in case.supports],
    }
    return Finding(summary=summary, fields=mode_fields(structure, modes.shapes))


def case_entry(case: Case, finding: Finding, mesh: Check) -> dict[str, Any]:
    """As the case stands in the summary."""
    checks = [*finding.checks, mesh]
    return {
        "verdict": worst(check.verdict for check in checks),
        "analysis": case.analysis,
        **finding.summary,
        "checks": [asdict(check) for check in checks],
        "not_checked": [name for name in OPTIONAL_CHECKS if name not in {check.name for check in checks}],
        "notes": finding.notes,
    }
