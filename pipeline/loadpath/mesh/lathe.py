"""A turned part as the lathe sees it: its axis, its profile, and the flats milled on it."""

from dataclasses import dataclass

import gmsh
import numpy as np

from loadpath.arrays import Floats, norm, unit
from loadpath.errors import InputError
from loadpath.mesh.profile import Curve


def not_turned(reason: str) -> InputError:
    return InputError(
        f"hexahedra are swept round the axis of one turned solid, and {reason}.",
        "Remove `elements: hexahedra`, so that the part gets tetrahedra.",
    )


@dataclass(frozen=True)
class Flat:
    angle: float  # of its normal
    distance: float  # from the axis
    start: float
    end: float


@dataclass(frozen=True)
class Axis:
    origin: Floats
    frame: Floats  # rows: at angle zero, at a right angle to that, and along the axis

    def cylindrical(self, points: Floats) -> tuple[Floats, Floats, Floats]:
        x, y, z = ((points - self.origin) @ self.frame.T).T
        return np.hypot(x, y), np.arctan2(y, x), z

    def cartesian(self, radius: Floats, angle: Floats, z: Floats) -> Floats:
        return np.asarray(self.origin + np.transpose([radius * np.cos(angle), radius * np.sin(angle), z]) @ self.frame)


def vertices(entities: list[tuple[int, int]]) -> Floats:
    corners = gmsh.model.getBoundary(entities, combined=False, oriented=False, recursive=True)
    return np.reshape([gmsh.model.getValue(0, tag, []) for dim, tag in corners if dim == 0], (-1, 3))


def find_axis() -> Axis:
    """That of the longest circular edge."""
    circles = [edge for edge in gmsh.model.getEntities(1) if gmsh.model.getType(*edge) == "Circle"]
    if len(gmsh.model.getEntities(3)) != 1 or not circles:
        raise not_turned("this geometry is not one")
    _, tag = max(circles, key=lambda edge: gmsh.model.occ.getMass(*edge))
    (low,), (high,) = gmsh.model.getParametrizationBounds(1, tag)
    a, b, c = np.reshape(gmsh.model.getValue(1, tag, low + (high - low) * np.array([0, 0.3, 0.6])), (3, 3))
    along = unit(np.cross(b - a, c - a))
    centre = a + np.linalg.solve([b - a, c - a, along], [(b - a) @ (b - a) / 2, (c - a) @ (c - a) / 2, 0])
    out = unit(a - centre)
    return Axis(centre, np.array([out, np.cross(along, out), along]))


def find_flats(axis: Axis) -> list[Flat]:
    flats: dict[tuple[float, ...], Flat] = {}
    for face in gmsh.model.getEntities(2):
        normal = axis.frame @ gmsh.model.getNormal(face[1], [0, 0]) if gmsh.model.getType(*face) == "Plane" else None
        if normal is not None and abs(normal[2]) < 1e-6:
            corners = (vertices([face]) - axis.origin) @ axis.frame.T
            foot = normal * (corners[0] @ normal)
            key, along = tuple(foot.round(5)), list(corners[:, 2])
            along += [flats[key].start, flats[key].end] if key in flats else []  # regions may split a flat
            flats[key] = Flat(float(np.arctan2(foot[1], foot[0])), float(norm(foot)), min(along), max(along))
    return list(flats.values())


def outline(axis: Axis, angle: float, inner: float) -> list[Curve]:
    """The edges of the section at that angle outside the radius `inner`: up one end, along, and down the other."""
    occ, solid = gmsh.model.occ, gmsh.model.getEntities(3)
    radius, _, z = axis.cylindrical(vertices(solid))
    reach = np.ptp(z) + radius.max()
    ends = axis.cartesian(np.array([inner, 2 * reach]), np.full(2, angle), np.full(2, z.min() - reach))
    sheet = occ.extrude([(1, occ.addLine(*(occ.addPoint(*end) for end in ends)))], *(3 * reach * axis.frame[2]))
    section = occ.intersect([entity for entity in sheet if entity[0] == 2], occ.copy(solid))[0]
    occ.synchronize()

    def curve(tag: int, backwards: bool) -> Curve:
        (low,), (high,) = gmsh.model.getParametrizationBounds(1, tag)[:: -1 if backwards else 1]

        def places(shares: Floats) -> Floats:
            radius, _, z = axis.cylindrical(
                np.reshape(gmsh.model.getValue(1, tag, low + (high - low) * shares), (-1, 3))
            )
            return np.transpose([z, radius])

        return places

    edges = [tag for _, tag in gmsh.model.getBoundary(section, oriented=False)]
    tips = {(tag, back): curve(tag, back)(np.array([0.0, 1.0])) for tag in edges for back in (False, True)}
    floor = min(tip[0, 1] for tip in tips.values())
    tips = {key: tip for key, tip in tips.items() if tip[:, 1].max() > floor + 1e-6}
    here, chain = np.array([z.min(), floor]), []
    while following := [key for key, tip in tips.items() if norm(tip[0] - here) < 1e-5]:
        here = tips[following[0]][1]
        chain.append(curve(*following[0]))
        tips = {key: tip for key, tip in tips.items() if key[0] != following[0][0]}
    if tips or len(chain) < 3 or any(np.diff(edge(np.linspace(0, 1, 5))[:, 0]).min() < -1e-6 for edge in chain):
        raise not_turned("this one has a stepped bore or an undercut")
    return chain
