"""The pictures of one part: its mesh, and each case's supports and loads, stress and deformed shape."""

from pathlib import Path
from typing import Any

import numpy as np

from loadpath.arrays import Floats, norm
from loadpath.mesh.mesh import Mesh
from loadpath.mesh.quality import element_quality
from loadpath.report.numbers import digits
from loadpath.report.scene import Scene, by_piece, skin

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
_SUPPORT, _LOAD, _MASS = "#0072b2", "#d55e00", "#007a5a"
_MODES_SHOWN = 4


def draw_part(
    mesh: Mesh, part: dict[str, Any], fields: dict[str, dict[str, Floats]], folder: Path
) -> list[dict[str, Any]]:
    """Write the pictures into `folder`, and list each one's file, case and caption."""
    album = _Album(Scene(mesh, np.array(part["up"])), folder)
    album.mesh()
    for name, case in part["cases"].items():
        album.setup(name, case, part["carried"])
        if "von_mises_envelope_MPa" in fields[name]:
            album.stress(name, case, fields[name]["von_mises_envelope_MPa"])
            album.shape(
                name,
                fields[name]["displacement_mm"],
                "Displacement, mm",
                "The largest deflection, drawn {} times its size.",
            )
            continue
        for number, frequency in enumerate(case["frequencies_Hz"][:_MODES_SHOWN], 1):
            album.shape(
                name, fields[name][f"mode_{number}"], "Relative motion", f"Mode {number}, at {digits(frequency, 4)} Hz."
            )
    return album.entries


class _Album:
    def __init__(self, scene: Scene, folder: Path) -> None:
        self.scene, self.folder = scene, folder
        self.entries: list[dict[str, Any]] = []

    def _next(self, case: str | None, caption: str) -> Path:
        self.entries.append({"file": f"{len(self.entries)}.jpg", "case": case, "caption": caption})
        return self.folder / f"{len(self.entries) - 1}.jpg"

    def _colour(self, points: Floats, values: Floats, title: str, top: float, colours: str) -> None:
        bands = self.scene.coloured(skin(points, self.scene.surface), values, top, colours)
        self.entries[-1]["legend"] = {"title": title, "top": top, "colours": bands}

    def mesh(self) -> None:
        scene, mesh = self.scene, self.scene.mesh
        quality = element_quality(mesh)
        shown = quality if mesh.is_shell else quality[mesh.sides.element[mesh.sides.sharing == 1]]
        with scene.picture(self._next(None, "The mesh, coloured by Element Quality.")):
            self._colour(mesh.points, by_piece(scene.surface, shown), "Element Quality", 1, "cividis")
            scene.element_edges()

    def setup(self, name: str, case: dict[str, Any], carried: list[dict[str, Any]]) -> None:
        scene = self.scene
        caption = "Supports (S, blue), loads at their largest (L, orange) and carried masses (M, green)."
        with scene.picture(self._next(name, caption)):
            scene.body(opacity=0.45)
            for number, mass in enumerate(carried, 1):
                scene.region(mass["region"], _MASS)
                scene.label(np.array(mass["at_mm"]), f"M{number}", _MASS)
            for number, load in enumerate(case.get("loads", []), 1):
                if load["region"]:
                    self._load(f"L{number}", load)
            for number, support in enumerate(case["supports"], 1):
                scene.label(scene.region(support["region"], _SUPPORT), f"S{number}", _SUPPORT)

    def _load(self, label: str, load: dict[str, Any]) -> None:
        scene = self.scene
        point, force, moment = (np.array(load[key]) for key in ("at_mm", "peak_force_N", "peak_moment_Nmm"))
        anchor = scene.region(load["region"], _LOAD)
        if load["label"] != "pressure":
            if norm(moment) > 1e-6 * norm(force) * scene.size:
                anchor = scene.arrow(point, moment, _LOAD, double=True)
            if norm(force) > 0:
                anchor = scene.arrow(point, force, _LOAD)
        scene.label(anchor, label, _LOAD)

    def stress(self, name: str, case: dict[str, Any], values: Floats) -> None:
        scene, mesh = self.scene, self.scene.mesh
        peak = np.array(case["design_stress_place"]["at_mm"])
        when = ", the highest at each point over the history" if "time_s" in case["design_stress_place"] else ""
        top = case["design_stress_MPa"]
        for zoom, caption in (
            (None, f"Von Mises stress{when}."),
            (0.07 * scene.size, "The governing place, close up."),
        ):
            with scene.picture(self._next(name, caption), peak, zoom):
                self._colour(mesh.points, values, "von Mises stress, MPa", top, "YlOrRd")
                scene.element_edges() if zoom else scene.edges(0.5)
                scene.label(peak, f"{digits(top)} MPa")

    def shape(self, name: str, displacement: Floats, title: str, caption: str) -> None:
        scene, sizes = self.scene, norm(displacement)
        scale = float(f"{0.06 * scene.size / max(sizes.max(), 1e-30):.1g}")
        with scene.picture(self._next(name, caption.format(f"{scale:,g}"))):
            self._colour(scene.mesh.points + scale * displacement, sizes, title, float(sizes.max()), "viridis")
            scene.edges(0.35)
