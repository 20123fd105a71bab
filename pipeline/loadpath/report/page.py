"""The report: one HTML file that needs no network."""

import base64
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from loadpath.arrays import Floats
from loadpath.design.folder import Params
from loadpath.design.mechanism import GROUND, Mechanism
from loadpath.mechanism.linkage import linkage_of
from loadpath.report import plots
from loadpath.report.numbers import digits, vector, written


@dataclass(frozen=True)
class PartFigures:
    pictures: list[dict[str, Any]]  # each with its case, caption and data
    curves: dict[str, Floats]  # by case: time, stress and displacement
    notes: list[str]


@dataclass(frozen=True)
class Figure:
    caption: str
    kind: str
    data: bytes
    legend: dict[str, Any] | None = None

    @property
    def source(self) -> str:
        return f"data:image/{self.kind};base64,{base64.b64encode(self.data).decode()}"


def render_page(
    params: Params, summary: dict[str, Any], drawn: dict[str, PartFigures], history: dict[str, Floats]
) -> str:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"digits": digits, "vector": vector, "written": written}
    return environment.get_template("report.html").render(
        params=params,
        summary=summary,
        drawn=drawn,
        figures={name: _part_figures(part, drawn[name]) for name, part in summary["parts"].items()},
        mechanism_figures=_mechanism_figures(params.mechanism, history) if params.mechanism else [],
    )


def _chart(caption: str, svg: bytes) -> Figure:
    return Figure(caption, "svg+xml", svg)


def _part_figures(part: dict[str, Any], drawn: PartFigures) -> dict[str | None, list[Figure]]:
    """By case, and under None those of the mesh."""
    figures: dict[str | None, list[Figure]] = {name: [] for name in (None, *part["cases"])}
    for picture in drawn.pictures:
        figures[picture["case"]].append(Figure(picture["caption"], "jpeg", picture["data"], picture.get("legend")))
    histogram = plots.quality_histogram(part["mesh"]["quality_histogram"], part["mesh"]["quality_mean"])
    figures[None].append(_chart("The spread of Element Quality.", histogram))
    for name, (times, stress, displacement) in drawn.curves.items():
        case = part["cases"][name]
        checks = {check["name"]: check for check in case["checks"]}
        allowed = ("allowed by the target safety factor", case["design_stress_MPa"] / checks["stress"]["usage"])
        figures[name] += [
            _chart(
                "The peak stress over time.",
                plots.lines("Time, s", times, "von Mises stress, MPa", {"": stress}, allowed),
            ),
            _chart(
                "The deflection over time.",
                plots.lines(
                    "Time, s", times, "Deflection, mm", {"": displacement}, ("limit", checks["deflection"]["limit"])
                ),
            ),
        ]
    return figures


def _mechanism_figures(mechanism: Mechanism, history: dict[str, Floats]) -> list[Figure]:
    linkage = linkage_of(mechanism)
    driven = [link for link in linkage.links if link not in (GROUND, linkage.crank)]
    turning = [link for link in driven if np.ptp(history[f"{link}.angle"]) > 1e-9]
    points = [name.removesuffix(".vx") for name in history if name.endswith(".vx")]
    moving = [name for name in points if np.hypot(history[f"{name}.vx"], history[f"{name}.vy"]).max() > 1e-6]

    def chart(caption: str, label: str, series: dict[str, Floats]) -> list[Figure]:
        angle = history[f"{linkage.crank}.angle"]
        return [_chart(caption, plots.lines("Crank angle, °", angle, label, series))] if series else []

    def sizes(names: list[str], prefix: str) -> dict[str, Floats]:
        return {name: np.hypot(history[f"{name}.{prefix}x"], history[f"{name}.{prefix}y"]) for name in names}

    bars = [
        [*ends, *ends[:1]]
        for link in linkage.links[1:]
        for ends in [
            [n for n, joint in linkage.joints.items() if link in joint.links] + list(mechanism.link(link).points)
        ]
    ]
    traces = {name: (history[f"{name}.x"], history[f"{name}.y"]) for name in points}
    sliders = [name for name, joint in linkage.joints.items() if joint.type == "slide"]
    travel = {
        f"{n} {axis}": history[f"{n}.{axis}"] for n in sliders for axis in "xy" if np.ptp(history[f"{n}.{axis}"]) > 1e-6
    }
    return [
        _chart("The linkage at the start, and the paths of its points.", plots.paths("mm", traces, bars)),
        *chart("The joints' forces.", "Force, N", sizes(list(linkage.joints), "F")),
        *chart("The motor's torque on the crank.", "Torque, N·m", {"": history["drive.torque"]}),
        *chart("The motor's power.", "Power, W", {"": history["drive.power"]}),
        *chart("The links' angles.", "Angle, °", {link: history[f"{link}.angle"] for link in turning}),
        *chart("The links' speeds.", "Speed, rad/s", {link: history[f"{link}.omega"] for link in turning}),
        *chart(
            "The links' accelerations.", "Acceleration, rad/s²", {link: history[f"{link}.alpha"] for link in turning}
        ),
        *chart("The sliders' travel.", "Position, mm", travel),
        *chart("The points' speeds.", "Speed, mm/s", sizes(moving, "v")),
        *chart("The points' accelerations.", "Acceleration, mm/s²", sizes(moving, "a")),
    ]
