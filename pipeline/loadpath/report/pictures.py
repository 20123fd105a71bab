"""The pictures of one part: its mesh, and each case's supports and loads, stress and deformed shape."""

from pathlib import Path
from typing import Any

import numpy as np

from loadpath.arrays import Floats, norm
from loadpath.design.display import Display, digits
from loadpath.mesh.mesh import Mesh
from loadpath.mesh.quality import element_quality
from loadpath.report.scene import Scene, by_piece, skin

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
_SUPPORT, _LOAD, _MASS = "#0072b2", "#d55e00", "#007a5a"
_MODES_SHOWN = 4


def draw_part(
    mesh: Mesh, part: dict[str, Any], fields: dict[str, dict[str, Floats]], view: dict[str, Any], folder: Path
) -> list[dict[str, Any]]:
    """Write the pictures into `folder`, and list each one's file, case, caption and legend."""
    album = _Album(Scene(mesh, np.array(view["up"])), folder, Display(view["units"]))
    album.mesh()
    for name, case in part["cases"].items():
        own = fields[name]
        album.setup(name, case, part["carried"])
        if case["analysis"] == "modal":
            modes = [f"Mode {n}, at {digits(f, 4)} Hz." for n, f in enumerate(case["frequencies_Hz"], 1)]
        else:
            album.stress(name, case, own["von_mises_envelope_MPa"])
            album.shape(name, own["displacement_mm"], "mm", "The largest deflection, drawn {} times its size.")
            modes = [f"Buckling at {digits(factor)} times the load." for factor in case.get("buckling_factors", [])]
        if "damage" in own:
            album.damage(name, case, own["damage"])
        for number, caption in enumerate(modes[:_MODES_SHOWN], 1):
            album.shape(name, own[f"mode_{number}"], "", caption)
    return album.entries


class _Album:
    def __init__(self, scene: Scene, folder: Path, show: Display) -> None:
        self.scene, self.folder, self.show = scene, folder, show
        self.entries: list[dict[str, Any]] = []

    def _next(self, case: str | None, caption: str) -> Path:
        self.entries.append({"file": f"{len(self.entries)}.jpg", "case": case, "caption": caption})
        return self.folder / f"{len(self.entries) - 1}.jpg"

    def _colour(self, points: Floats, values: Floats, title: str, unit: str, top: float, colours: str) -> None:
        self.entries[-1]["legend"] = {
            "title": f"{title}, {self.show.unit(unit)}" if unit else title,
            "ticks": [self.show.number(top * step / 4, unit, beside=top) for step in range(5)],
            "colours": self.scene.coloured(skin(points, self.scene.surface), values, top, colours),
        }

    def mesh(self) -> None:
        scene, mesh = self.scene, self.scene.mesh
        quality = element_quality(mesh)
        shown = quality if mesh.is_shell else quality[mesh.sides.element[mesh.sides.sharing == 1]]
        with scene.picture(self._next(None, "The mesh, coloured by Element Quality.")):
            self._colour(mesh.points, by_piece(scene.surface, shown), "Element Quality", "", 1, "cividis")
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
                self._colour(mesh.points, values, "von Mises stress", "MPa", top, "YlOrRd")
                scene.element_edges() if zoom else scene.edges(0.5)
                scene.label(peak, self.show(top, "MPa"))

    def shape(self, name: str, displacement: Floats, unit: str, caption: str) -> None:
        scene, sizes = self.scene, norm(displacement)
        scale = float(f"{0.06 * scene.size / max(sizes.max(), 1e-30):.1g}")
        with scene.picture(self._next(name, caption.format(f"{scale:,g}"))):
            title = "Displacement" if unit else "Relative motion"
            self._colour(scene.mesh.points + scale * displacement, sizes, title, unit, float(sizes.max()), "viridis")
            scene.edges(0.35)

    def damage(self, name: str, case: dict[str, Any], damage: Floats) -> None:
        scene = self.scene
        worst = min((case[key] for key in ("fatigue", "welds") if key in case), key=lambda entry: entry["life_h"])
        highest, place = max(float(damage.max()), 1e-300), np.array(worst["place"]["at_mm"])
        powers = np.log10(np.maximum(damage / highest, 1e-40))
        # Down to the typical point, since a steep S-N curve spreads damage over many decades.
        span = 4 * int(np.clip(np.ceil(-np.median(powers[damage > 0] if damage.any() else 0) / 4), 1, 10))
        with scene.picture(self._next(name, "Fatigue damage, on a logarithmic scale."), place):
            self._colour(scene.mesh.points, powers + span, "Damage in one pass of the history", "", span, "PuRd")
            self.entries[-1]["legend"]["ticks"] = [
                f"{highest * 10.0**power:.0e}" for power in range(-span, 1, span // 4)
            ]
            scene.edges(0.5)
            scene.label(place, f"{digits(worst['life_h'], 2)} h" if worst["life_h"] < 1e8 else "over 1e8 h")
