"""The summary, the pictures and the curves to one HTML file."""

from pathlib import Path

import numpy as np

from loadpath.design.folder import Params
from loadpath.history.table import read_table
from loadpath.report.page import PartFigures, render_page
from loadpath.stages.files import Layout, read_json, replacing


def report(layout: Layout) -> None:
    summary = read_json(layout.summary)
    plan = read_json(layout.plan("report"))
    params = Params.restore(plan["params"])
    figures = {}
    for name, part in summary["parts"].items():
        drawn = read_json(layout.pictures / name / "pictures.json")
        pictures = [{**p, "data": (layout.pictures / name / p["file"]).read_bytes()} for p in drawn["pictures"]]
        tables = {
            key: layout.parts / name / Path(case["vtu"]).with_suffix(".csv") for key, case in part["cases"].items()
        }
        curves = {
            key: np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2).T for key, path in tables.items() if path.exists()
        }
        figures[name] = PartFigures(pictures, curves, drawn["notes"])
    history = read_table(layout.motion / "mechanism.csv").columns if params.mechanism else []
    with replacing(layout.report) as draft:
        draft.write_text(
            render_page(params, plan["parameters"], summary, figures, {c.name: c.values for c in history}),
            encoding="utf-8",
        )
