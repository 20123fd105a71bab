"""A part's surface as flat triangles between stress points, so that stress can be read anywhere on it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from loadpath.arrays import Bools, Floats, Ints, batches, contract, norm, unit
from loadpath.fem.mapping import tangents
from loadpath.fem.stress import StressPoints
from loadpath.mesh.cells import CELLS
from loadpath.mesh.mesh import Mesh, labels

_SAME_SHEET = np.cos(np.radians(35))
_HOLLOW = 0.03  # radians by which the normal turns inwards along an edge


@dataclass(frozen=True)
class Rims:
    """Every edge of every facet. A facet is a shell's element, or an outer face of a solid's."""

    nodes: Ints  # start, end and middle, anticlockwise about the normal; a shell has no middle, and repeats the start
    facet: Ints
    normal: Floats  # the facet's, at the middle of the edge
    label: Ints  # equal where facets share the edge

    @cached_property
    def sharing(self) -> Ints:
        return np.asarray(np.bincount(self.label)[self.label])

    @cached_property
    def partner(self) -> Ints:
        """The same edge in the other facet, where there are two; otherwise itself."""
        partner, shared = np.arange(len(self.label)), np.flatnonzero(self.sharing == 2)
        first, second = shared[np.argsort(self.label[shared], kind="stable")].reshape(-1, 2).T
        partner[first], partner[second] = second, first
        return partner


@dataclass(frozen=True)
class Reading:
    """How to read the stress at places on the surface."""

    points: Ints  # (places, 3) stress points
    weights: Floats
    flipped: Bools  # where a point's faces are the other way up from the normal that was asked for
    facet: Ints
    found: Bools


class Surface:
    def __init__(self, mesh: Mesh, points: StressPoints) -> None:
        self.mesh = mesh
        if mesh.is_shell:
            blocks = [(kind, block, points.of_cells[kind], points.flipped[kind]) for kind, block in mesh.cells.items()]
            self.element = np.arange(mesh.element_count)
        else:
            [(kind, of_cells)], outer = points.of_cells.items(), mesh.sides.sharing == 1
            on_sides = of_cells[:, CELLS[kind].side_nodes].reshape(len(outer), -1)[outer]
            blocks = [(mesh.sides.kind, mesh.sides.nodes[outer], on_sides, np.zeros(on_sides.shape, dtype=bool))]
            self.element = mesh.sides.element[outer]
        triangles, rims, hollow, done = [], [], [], 0
        for kind, nodes, stress_points, flipped in blocks:
            cell, facets = CELLS[kind], done + np.arange(len(nodes))
            pieces = [array[:, cell.triangles].reshape(-1, 3) for array in (nodes, stress_points, flipped)]
            triangles.append((*pieces, np.repeat(facets, len(cell.triangles))))
            edges = np.array(
                [(a, b, len(cell.corners) + i if cell.quadratic else a) for i, (a, b) in enumerate(cell.edges)]
            )
            along = tangents(cell, mesh.points[nodes], cell.nodes)
            normals = unit(np.cross(along[..., 0, :], along[..., 1, :]))
            rims.append(
                (nodes[:, edges].reshape(-1, 3), np.repeat(facets, len(edges)), normals[:, edges[:, 2]].reshape(-1, 3))
            )
            chords = unit(mesh.points[nodes[:, edges[:, 1]]] - mesh.points[nodes[:, edges[:, 0]]])
            turns = ((normals[:, edges[:, 1]] - normals[:, edges[:, 0]]) * chords).sum(axis=2)
            hollow.append(cell.quadratic & (turns.min(axis=1) < -_HOLLOW))
            done += len(nodes)
        self.nodes, self.points, self._flipped, self.facet = (
            np.concatenate(parts) for parts in zip(*triangles, strict=True)
        )
        rim_nodes, rim_facets, rim_normals = (np.concatenate(parts) for parts in zip(*rims, strict=True))
        self.rims = Rims(rim_nodes, rim_facets, rim_normals, labels(rim_nodes[:, :2]))
        self.hollow = np.concatenate(hollow)  # by facet: those of fillets and holes

        corners = mesh.points[self.nodes]
        self._origins, self._spans = corners[:, 0], corners[:, 1:] - corners[:, :1]
        self._normals = unit(np.cross(self._spans[:, 0], self._spans[:, 1]))
        self._duals = np.linalg.solve(self._spans @ self._spans.swapaxes(1, 2), self._spans)

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self._origins + self._spans.sum(axis=1) / 3)

    @property
    def equivalent_diameter(self) -> float:
        """Of the round bar that has a solid's ratio of volume to area."""
        areas = np.cross(self._spans[:, 0], self._spans[:, 1]) / 2
        return float(4 * (areas * self._origins).sum() / 3 / norm(areas).sum())

    def read(self, places: Floats, normals: Floats, reach: Floats) -> Reading:
        """On the sheet that faces like `normals`. A place is not found where it is off the edge of that sheet."""
        near = self._tree.query(places, k=list(range(1, min(32, len(self.nodes)) + 1)))[1]
        offsets = places[:, None] - self._origins[near]
        exact = np.einsum("pkij,pkj->pki", self._duals[near], offsets)
        weights = np.maximum(np.concatenate([1 - exact.sum(axis=2, keepdims=True), exact], axis=2), 0)
        weights /= weights.sum(axis=2, keepdims=True)
        aside = norm(np.einsum("pki,pkij->pkj", weights[..., 1:] - exact, self._spans[near]))
        above = np.abs((offsets * self._normals[near]).sum(axis=2))
        facing = (self._normals[near] * normals[:, None]).sum(axis=2)
        alike = (np.abs(facing) if self.mesh.is_shell else facing) > _SAME_SHEET
        misfit = np.where(alike, aside / 0.05 + above / 0.3, np.inf) / reach[:, None]
        best = np.arange(len(places)), misfit.argmin(axis=1)
        flipped = self._flipped[near[best]] ^ (facing[best] < 0)[:, None]
        return Reading(self.points[near[best]], weights[best], flipped, self.facet[near[best]], misfit[best] < 1)

    def depths(self, starts: Floats, directions: Floats) -> Floats:
        """How far each ray runs through a solid before it leaves it."""
        depths = np.full(len(starts), np.inf)
        levels, offsets = (
            (self._normals * self._origins).sum(axis=1),
            contract("tij,tj->it", self._duals, self._origins),
        )
        for part in batches(len(starts), 500_000 // len(self.nodes)):
            leaving = directions[part] @ self._normals.T
            distance = (levels - starts[part] @ self._normals.T) / np.maximum(leaving, 1e-9)
            u, v = (
                starts[part] @ dual.T + distance * (directions[part] @ dual.T) - offset
                for dual, offset in zip(self._duals.swapaxes(0, 1), offsets, strict=True)
            )
            hit = (leaving > 0.1) & (distance > 0) & (u > -1e-6) & (v > -1e-6) & (u + v < 1 + 1e-6)
            depths[part] = np.where(hit, distance, np.inf).min(axis=1)
        return depths
