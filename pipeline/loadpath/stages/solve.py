"""A part's mesh and loads to its results: a VTU file for each case, and its entry in the summary."""

from typing import Any

import numpy as np

from loadpath.assess.case import case_entry
from loadpath.assess.checks import UNSURE, mesh_check, worst
from loadpath.design.folder import PARAMS
from loadpath.design.units import TONNE_PER_KG
from loadpath.errors import InputError
from loadpath.export.vtu import write_vtu
from loadpath.mesh import metrics
from loadpath.mesh.mesh import Mesh
from loadpath.mesh.quality import GOOD_QUALITY
from loadpath.stages.arrays import read_mesh, write_csv, write_mesh
from loadpath.stages.files import Layout, file_stem, replacing, write_json
from loadpath.stages.inputs import PartInputs
from loadpath.stages.passes import refined_solution


def solve(layout: Layout, part: str) -> None:
    inputs = PartInputs.read(layout, part)
    with replacing(layout.parts / part) as draft:
        try:
            structure, findings, notes = refined_solution(inputs, read_mesh(layout.meshes / part))
        except MemoryError:
            raise InputError(
                "the model does not fit in memory.", "Give a larger size.", file=PARAMS, key=f"parts.{part}.mesh"
            ) from None
        mesh = structure.mesh
        shape = metrics.metrics(mesh)
        mesh_entry, cases = _mesh_entry(mesh, shape), {}
        write_mesh(draft, mesh)
        for name, finding in findings.items():
            stem, case = f"{part}-{file_stem(name)}", inputs.cases[name]
            cases[name] = case_entry(case, finding, mesh_check(mesh_entry["quality_mean"])) | {"vtu": f"{stem}.vtu"}
            write_vtu(draft / f"{stem}.vtu", mesh, finding.fields, {key: m.values for key, m in shape.items()})
            if case.history:
                write_csv(draft / f"{stem}.csv", finding.curves)
        summary = {
            "verdict": worst(case["verdict"] for case in cases.values()) if cases else UNSURE,
            "mass_kg": structure.own_body().mass / TONNE_PER_KG,
            "carried": [
                {"region": c.region, "mass_kg": c.body.mass / TONNE_PER_KG, "at_mm": c.body.centre.tolist()}
                for c in structure.carried
            ],
            "mesh": mesh_entry,
            "cases": cases,
            "notes": [
                *mesh.notes,
                *notes,
                *([] if cases else [f"Nothing was checked: write its cases in {inputs.file}."]),
            ],
        }
        write_json(draft / "part.json", summary)
        # The program's version is here so that a new one draws the part again.
        write_json(
            draft / "view.json", {"up": inputs.up.tolist(), **{k: inputs.makeup[k] for k in ("units", "program")}}
        )


def _mesh_entry(mesh: Mesh, shape: dict[str, metrics.Metric]) -> dict[str, Any]:
    quality = shape["element_quality"].values
    return {
        "elements": mesh.element_count,
        "dofs": mesh.dof_count,
        "kinds": {name: len(block) for name, block in mesh.cells.items()},
        "quality_mean": float(quality.mean()),
        "share_above_0_7": float((quality > GOOD_QUALITY).mean()),
        "quality_histogram": np.histogram(quality.clip(0, 1), 20, (0, 1))[0].tolist(),
        "metrics": metrics.summary(mesh, shape),
    }
