"""The report: one HTML file that needs no network."""

import base64
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from loadpath.arrays import Floats
from loadpath.design.display import Display, digits
from loadpath.design.folder import Params
from loadpath.report import charts


@dataclass(frozen=True)
class PartFigures:
    pictures: list[dict[str, Any]]  # each with its case, caption and data
    curves: dict[str, Floats]  # by case: time, stress and displacement
    notes: list[str]


@dataclass(frozen=True)
class Figure:
    caption: str
    data: bytes
    kind: str = "svg+xml"
    legend: dict[str, Any] | None = None

    @property
    def source(self) -> str:
        return f"data:image/{self.kind};base64,{base64.b64encode(self.data).decode()}"


def render_page(
    params: Params,
    parameters: dict[str, dict[str, str]],
    summary: dict[str, Any],
    drawn: dict[str, PartFigures],
    history: dict[str, Floats],
) -> str:
    """`parameters` are each part's as they were written, and `history` the mechanism's channels."""
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    show = Display(params.units)
    environment.filters |= {"digits": digits, "number": show.number, "vector": show.vector, "quantity": show}
    environment.globals["unit"] = show.unit
    figures: dict[str, dict[str | None, list[Figure]]] = {}
    for name, part in summary["parts"].items():
        figures[name] = {case: [] for case in (None, *part["cases"])}  # under None, those of the mesh
        for picture in drawn[name].pictures:
            figures[name][picture["case"]].append(
                Figure(picture["caption"], picture["data"], "jpeg", picture.get("legend"))
            )
        for case, caption, svg in charts.of_part(part, drawn[name].curves, show):
            figures[name][case].append(Figure(caption, svg))
    motion = charts.of_mechanism(params.mechanism, history, show) if params.mechanism else []
    return environment.get_template("report.html").render(
        params=params,
        parameters=parameters,
        summary=summary,
        drawn=drawn,
        figures=figures,
        mechanism_figures=[Figure(caption, svg) for caption, svg in motion],
    )
