"""A part's mesh and loads to its results: a VTU file for each case, and its entry in the summary."""

from typing import Any

import numpy as np

from loadpath.analysis.solver import PartSolver
from loadpath.arrays import Floats
from loadpath.assess.case import Assessment, assess_modes, assess_response
from loadpath.assess.checks import UNSURE, Check, mesh_check, worst
from loadpath.design.cases import Case
from loadpath.design.units import TONNE_PER_KG
from loadpath.errors import InputError, located
from loadpath.export.vtu import write_vtu
from loadpath.mesh import metrics
from loadpath.mesh.mesh import Mesh
from loadpath.mesh.quality import GOOD_QUALITY
from loadpath.stages.files import Layout, file_stem, read_mesh, replacing, write_csv, write_json, write_mesh
from loadpath.stages.inputs import PartInputs


def solve(layout: Layout, part: str) -> None:
    inputs = PartInputs.read(layout, part)
    mesh = read_mesh(layout.meshes / part)
    structure = inputs.structure(mesh)
    solver, shape = PartSolver(structure, inputs.part.link), metrics.metrics(mesh)
    quality = shape["element_quality"].values
    cases: dict[str, dict[str, Any]] = {}
    with replacing(layout.parts / part) as draft:
        write_mesh(draft, mesh)
        for name, case in inputs.cases.items():
            with located(inputs.file, f"cases.{name}"):
                assessment = _assess(inputs, solver, case, mesh_check(float(quality.mean())))
            stem = f"{part}-{file_stem(name)}"
            cases[name] = {**assessment.summary, "vtu": f"{stem}.vtu"}
            write_vtu(
                draft / f"{stem}.vtu", mesh, assessment.fields, {name: metric.values for name, metric in shape.items()}
            )
            if assessment.curves:
                write_csv(draft / f"{stem}.csv", assessment.curves)
        notes = [*mesh.notes, *([] if cases else [f"Nothing was checked: write its cases in {inputs.file}."])]
        summary = {
            "verdict": worst(case["verdict"] for case in cases.values()) if cases else UNSURE,
            "mass_kg": structure.own_body().mass / TONNE_PER_KG,
            "carried": [
                {"region": c.region, "mass_kg": c.body.mass / TONNE_PER_KG, "at_mm": c.body.centre.tolist()}
                for c in structure.carried
            ],
            "up": inputs.up.tolist(),
            "mesh": _mesh_summary(mesh, quality) | {"metrics": metrics.summary(mesh, shape)},
            "cases": cases,
            "notes": notes,
        }
        write_json(draft / "part.json", summary)
        write_json(draft / "program.json", inputs.makeup["program"])  # so that a new version draws again


def _assess(inputs: PartInputs, solver: PartSolver, case: Case, mesh: Check) -> Assessment:
    history, motion = inputs.drivers(case)
    try:
        if case.analysis == "modal":
            return assess_modes(solver.structure, case, solver.modes(case), mesh)
        solved = solver.solve(case, history, motion)
    except MemoryError:
        raise InputError(
            f"{solver.structure.mesh.dof_count:,} unknowns do not fit in memory.",
            "Give the part a larger `mesh: {size: …}`.",
        ) from None
    assessment = assess_response(solver.structure, case, solved, inputs.part.checks, mesh)
    assessment.summary["notes"] += history.notes if history else ()
    for key, place in assessment.summary.items():
        if key.endswith("_place") and motion:
            angle = np.interp(place["time_s"], motion.times, motion.crank_angles)
            place["crank_angle_deg"] = float(np.degrees(angle) % 360)
    return assessment


def _mesh_summary(mesh: Mesh, quality: Floats) -> dict[str, Any]:
    return {
        "elements": mesh.element_count,
        "dofs": mesh.dof_count,
        "kinds": {name: len(block) for name, block in mesh.cells.items()},
        "quality_mean": float(quality.mean()),
        "share_above_0_7": float((quality > GOOD_QUALITY).mean()),
        "quality_histogram": np.histogram(quality.clip(0, 1), 20, (0, 1))[0].tolist(),
    }
