"""One PyVista picture of a part: its surface, its markers, and a camera that shows the place of interest."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv
from matplotlib import colormaps
from matplotlib.colors import ListedColormap, to_hex
from PIL import Image

from loadpath.arrays import Floats, norm, unit
from loadpath.mesh.cells import CELLS, VERTEX
from loadpath.mesh.mesh import Cells, Mesh, dimension, nodes_of

WINDOW = (1100, 680)
STEEL, INK = "#c9ced6", "#1b2733"
_BANDS = 12


def skin(points: Floats, cells: Cells) -> Any:
    """Faces as PolyData on all the mesh's points, so that nodal fields fit it."""
    triangles = np.vstack([block[:, CELLS[kind].triangles].reshape(-1, 3) for kind, block in cells.items()])
    return pv.PolyData.from_regular_faces(points, triangles)


def by_piece(cells: Cells, values: Floats) -> Floats:
    """One value for each face, as one for each piece of its `skin`."""
    return np.repeat(values, np.concatenate([np.full(len(b), len(CELLS[k].triangles)) for k, b in cells.items()]))


def wires(points: Floats, cells: Cells) -> Any:
    segments = np.vstack([block[:, CELLS[kind].segments].reshape(-1, 2) for kind, block in cells.items()])
    return pv.PolyData(points, lines=np.insert(segments, 0, 2, axis=1).ravel())


class Scene:
    def __init__(self, mesh: Mesh, up: Floats) -> None:
        self.mesh, self.surface, self._up = mesh, mesh.surface, up
        self.size = float(norm(np.ptp(mesh.points, axis=0)))
        self.outline = skin(mesh.points, self.surface).extract_feature_edges(feature_angle=40, manifold_edges=False)
        self.plotter = pv.Plotter(off_screen=True, window_size=WINDOW)  # starting one is slow, so it is reused
        self.plotter.disable_anti_aliasing()  # slow without a graphics card, and the page scales pictures down
        self.plotter.set_background("white")
        self.plotter.add_axes(color=INK, viewport=(0, 0, 0.16, 0.22))
        self._shown: list[Floats] = []

    @contextmanager
    def picture(self, path: Path, towards: Floats | None = None, zoom: float | None = None) -> Iterator[None]:
        """Draw inside the block. The view shows `towards`; with `zoom`, only that many mm round it."""
        self._shown = [self.mesh.points]
        yield
        plotter, direction = self.plotter, self._direction(towards)
        right = unit(np.cross(self._up, direction))
        axes = np.array([right, np.cross(direction, right), direction])
        seen = np.vstack(self._shown) @ axes.T
        middle, spans = (seen.min(axis=0) + seen.max(axis=0)) / 2, np.ptp(seen, axis=0)
        half = max(spans[1] * 0.55, spans[0] * 0.54 * WINDOW[1] / WINDOW[0])
        focus = middle @ axes
        if zoom and towards is not None:
            focus, half = towards, zoom
        plotter.camera_position = [focus + 3 * self.size * direction, focus, self._up]
        plotter.camera.parallel_projection = True
        plotter.camera.parallel_scale = half
        plotter.reset_camera_clipping_range()
        plotter.render()  # does nothing until the first screenshot has opened the window
        Image.fromarray(plotter.screenshot()).save(path, quality=86, subsampling=0)
        plotter.clear_actors()

    def body(self, opacity: float = 1) -> None:
        actor = self._add(skin(self.mesh.points, self.surface), color=STEEL, opacity=opacity, ambient=0.25)
        actor.mapper.SetResolveCoincidentTopologyToPolygonOffset()
        actor.mapper.SetRelativeCoincidentTopologyPolygonOffsetParameters(2, 8)  # behind the regions on it
        self.edges()

    def edges(self, opacity: float = 1) -> None:
        if self.outline.n_points:
            self._add(self.outline, color=INK, line_width=1, opacity=opacity, lighting=False)

    def coloured(self, surface: Any, values: Floats, top: float, colours: str) -> list[str]:
        """Colour from zero to `top`, and give the bands' colours for a legend."""
        self._shown.append(np.asarray(surface.points))
        bands = colormaps[colours](np.linspace(0.04, 1, _BANDS))
        self._add(
            surface, scalars=values, cmap=ListedColormap(bands), clim=(0, top), n_colors=_BANDS, show_scalar_bar=False,
            ambient=0.35, diffuse=0.7, preference="point" if len(values) == surface.n_points else "cell",
        )  # fmt: skip
        return [to_hex(band) for band in bands]

    def element_edges(self) -> None:
        self._add(wires(self.mesh.points, self.surface), color=INK, line_width=1, opacity=0.45, lighting=False)

    def region(self, name: str, colour: str) -> Floats:
        """Colour a region, and give a point on it for a label."""
        cells, points = self.mesh.regions[name], self.mesh.points
        if VERTEX in cells:
            self._add(pv.PolyData(points[nodes_of(cells)]), color=colour, point_size=14, render_points_as_spheres=True)
        elif dimension(cells) == 1:
            self._add(wires(points, cells), color=colour, line_width=6, lighting=False)
        else:
            self._add(
                skin(points, cells if dimension(cells) == 2 else Mesh(points, cells).surface), color=colour, ambient=0.5
            )
        nodes = points[nodes_of(cells)]
        return np.asarray(nodes[norm(nodes - nodes.mean(axis=0)).argmin()])

    def arrow(self, point: Floats, vector: Floats, colour: str, double: bool = False) -> Floats:
        """An arrow that ends at the point; with two heads for a moment. Gives its tail."""
        girth = 0 if self.mesh.is_shell else np.ptp(self.mesh.points, axis=0).min()
        length = max(0.17 * self.size, girth)  # or it would be hidden inside a stubby pin
        tail = point - length * unit(vector)
        for scale in (1, 0.85) if double else (1,):
            self._add(
                pv.Arrow(start=tail, direction=vector, scale=length * scale, shaft_radius=0.018, tip_radius=0.06),
                color=colour,
            )
        self._shown.append(tail[None])
        return tail

    def label(self, point: Floats, text: str, colour: str = INK) -> None:
        self._shown.append(point[None])
        self.plotter.add_point_labels(
            point[None], [text.replace("$", "＄")], font_size=24, text_color="white", shape_color=colour, margin=4,
            shape_opacity=0.9, always_visible=True, point_color=colour, point_size=7, bold=False, render=False,
        )  # fmt: skip

    def _add(self, shape: Any, **style: Any) -> Any:
        return self.plotter.add_mesh(shape, render=False, reset_camera=False, **style)

    def _direction(self, towards: Floats | None) -> Floats:
        """From the part to the eye: oblique, mostly across the part's length, and from where `towards` shows."""
        level = np.array([np.cross(self._up, (0, 0, 1)), self._up, (0, 0, 1)])
        extent = np.ptp(self.mesh.points @ level.T, axis=0)
        lean = np.array([0.9, 0.7, 1.0]) * np.where(extent > 1.6 * np.median(extent), 0.5, 1)
        choices = [unit(lean * (x, y, z)) @ level for y in (1, -1) for x in (-1, 1) for z in (1, -1)]
        if towards is None:
            return np.asarray(choices[0])
        # A view is blocked where nodes lie close to the line of sight, in front of the place.
        offsets = self.mesh.points[nodes_of(self.surface)] - towards
        for direction in choices:
            ahead = offsets @ direction
            aside = norm(offsets - ahead[:, None] * direction)
            if not ((ahead > 0.01 * self.size) & (aside < np.minimum(0.3 * ahead, 0.012 * self.size))).any():
                return np.asarray(direction)
        return np.asarray(choices[0])
