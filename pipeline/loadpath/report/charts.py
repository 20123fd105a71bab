"""Which charts a part and a mechanism get."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from loadpath.arrays import Floats
from loadpath.design.display import Display
from loadpath.design.mechanism import GROUND, Mechanism
from loadpath.mechanism.linkage import linkage_of
from loadpath.report import plots


def _lines(
    show: Display,
    x: tuple[str, Floats],
    name: str,
    unit: str,
    series: dict[str, Floats],
    limit: tuple[str, float] | None = None,
) -> bytes:
    scale = show.scale(unit)
    scaled = {label: values * scale for label, values in series.items()}
    return plots.lines(*x, f"{name}, {show.unit(unit)}", scaled, limit and (limit[0], limit[1] * scale))


def of_part(part: dict[str, Any], curves: dict[str, Floats], show: Display) -> Iterator[tuple[str | None, str, bytes]]:
    """Each chart's case, caption and SVG."""
    mesh = part["mesh"]
    yield (
        None,
        "The spread of Element Quality.",
        plots.quality_histogram(mesh["quality_histogram"], mesh["quality_mean"]),
    )
    for name, case in part["cases"].items():
        checks = {check["name"]: check for check in case["checks"]}
        if name in curves:
            times, stress, displacement = curves[name]
            time = ("Time in the turn, s" if "deflection" not in checks else "Time, s", times)
            allowed = ("allowed by the target safety factor", case["design_stress_MPa"] / checks["stress"]["usage"])
            limit = ("limit", checks["deflection"]["limit"]) if "deflection" in checks else None
            yield name, "The peak design stress over time.", _lines(show, time, "Stress", "MPa", {"": stress}, allowed)
            yield name, "The deflection over time.", _lines(show, time, "Deflection", "mm", {"": displacement}, limit)
        if len(passes := case.get("convergence", [])) > 1:
            unknowns, design, raw = (
                np.array([p[key] for p in passes]) for key in ("dofs", "design_stress_MPa", "max_von_mises_MPa")
            )
            series = {"design stress": design} | ({"raw peak": raw} if case["singular"] else {})
            yield (
                name,
                "The stress as the mesh was refined.",
                _lines(show, ("Unknowns, thousands", unknowns / 1e3), "Stress", "MPa", series),
            )


def of_mechanism(mechanism: Mechanism, history: dict[str, Floats], show: Display) -> Iterator[tuple[str, bytes]]:
    linkage = linkage_of(mechanism)
    driven = [link for link in linkage.links if link not in (GROUND, linkage.crank)]
    turning = [link for link in driven if np.ptp(history[f"{link}.angle"]) > 1e-9]
    points = [name.removesuffix(".vx") for name in history if name.endswith(".vx")]
    moving = [name for name in points if np.hypot(history[f"{name}.vx"], history[f"{name}.vy"]).max() > 1e-6]
    sliders = [name for name, joint in linkage.joints.items() if joint.type == "slide"]

    def sizes(names: list[str], prefix: str) -> dict[str, Floats]:
        return {name: np.hypot(history[f"{name}.{prefix}x"], history[f"{name}.{prefix}y"]) for name in names}

    def of_links(channel: str) -> dict[str, Floats]:
        return {link: history[f"{link}.{channel}"] for link in turning}

    def of_sliders(prefix: str) -> dict[str, Floats]:
        return {
            f"{n}, {a}": history[f"{n}.{prefix}{a}"]
            for n in sliders
            for a in "xy"
            if np.ptp(history[f"{n}.{a}"]) > 1e-6
        }

    bars = []
    for link in linkage.links[1:]:
        ends = [name for name, joint in linkage.joints.items() if link in joint.links] + list(
            mechanism.link(link).points
        )
        bars.append([*ends, ends[0]])
    traces = {
        name: (history[f"{name}.x"] * show.scale("mm"), history[f"{name}.y"] * show.scale("mm")) for name in points
    }
    yield "The linkage at the start, and the paths of its points.", plots.paths(show.unit("mm"), traces, bars)
    others = [name for name in moving if name not in sliders]
    for caption, name, unit, series in [
        ("The joints' forces.", "Force", "N", sizes(list(linkage.joints), "F")),
        ("The motor's torque on the crank.", "Torque", "N·m", {"": history["drive.torque"]}),
        ("The motor's power.", "Power", "W", {"": history["drive.power"]}),
        ("The links' angles.", "Angle", "°", of_links("angle")),
        ("The links' speeds.", "Speed", "rad/s", of_links("omega")),
        ("The links' accelerations.", "Acceleration", "rad/s²", of_links("alpha")),
        ("The sliders' travel.", "Position", "mm", of_sliders("")),
        ("The sliders' speeds.", "Speed", "mm/s", of_sliders("v")),
        ("The sliders' accelerations.", "Acceleration", "mm/s²", of_sliders("a")),
        ("The points' speeds.", "Speed", "mm/s", sizes(others, "v")),
        ("The points' accelerations.", "Acceleration", "mm/s²", sizes(others, "a")),
    ]:
        if series:
            yield caption, _lines(show, ("Crank angle, °", history[f"{linkage.crank}.angle"]), name, unit, series)
