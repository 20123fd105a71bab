"""Regions chosen by place, for geometry that has no names."""

from dataclasses import replace

import numpy as np

from loadpath.arrays import place
from loadpath.design.parts import Selector
from loadpath.errors import InputError
from loadpath.mesh.mesh import Cells, Mesh, nodes_of


def with_selected_regions(mesh: Mesh, faces: list[Cells], selectors: dict[str, Selector]) -> Mesh:
    """Where there are no `faces`, as in a bare mesh, each side of an element on the surface is one."""
    regions = dict(mesh.regions)
    for name, selector in selectors.items():
        key = f"regions.{name}"
        if name in regions:
            raise InputError("the geometry already has a region of this name.", "Rename this one.", key=key)
        low, high = np.sort(selector.box, axis=0)
        outside = np.maximum(low - mesh.points, mesh.points - high).max(axis=1)
        inside = outside <= 1e-6 * np.ptp(mesh.points, axis=0).max()
        chosen = [face for face in faces if inside[nodes_of(face)].all()]
        if not faces:
            chosen = [{kind: block[inside[block].all(axis=1)]} for kind, block in mesh.surface.items()]
        kinds = sorted({kind for face in chosen for kind, block in face.items() if len(block)})
        if not kinds:
            nearest = min(faces or [mesh.surface], key=lambda face: outside[nodes_of(face)].max())
            corners = mesh.points[nodes_of(nearest)]
            raise InputError(
                "no face lies wholly inside this box.",
                f"The nearest reaches from {place(corners.min(axis=0))} to {place(corners.max(axis=0))}.",
                key=key,
            )
        regions[name] = {kind: np.vstack([face[kind] for face in chosen if kind in face]) for kind in kinds}
    return replace(mesh, regions=regions)
