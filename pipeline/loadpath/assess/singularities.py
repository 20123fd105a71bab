"""Where the model's stress has no limit, recognised from its shape, supports and loads, never from the stress."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from loadpath.arrays import Bools, Floats, Ints, norm, unit
from loadpath.assess.surface import Surface
from loadpath.design.cases import Case, Support
from loadpath.fem.structure import Structure
from loadpath.mesh.mesh import dimension, find_rows, nodes_of
from loadpath.mesh.soundness import groups, skins

# A blunter corner, or a facet of a coarse fillet, is left at its raw stress.
_SHARP = np.radians(40)


class Cause(IntEnum):
    NONE = 0
    CONCENTRATED_LOAD = 1
    SUPPORT = 2
    SHARP_CORNER = 3
    WELD = 4


PLACES = {
    Cause.CONCENTRATED_LOAD: "a load on a point or a line",
    Cause.SUPPORT: "the border of a support",
    Cause.SHARP_CORNER: "a sharp inside corner",
    Cause.WELD: "a welded joint",
}


@dataclass(frozen=True)
class Singularities:
    along_rims: Ints  # a Cause for each of the surface's rims
    at_nodes: Ints  # a Cause for each node that is singular by itself
    pointed: Bools  # by node: those that are singular by themselves, or where singular rims end or turn
    clamped: Bools  # by facet: those of a solid's singular supports, where no stress is read
    notched: Bools  # by facet: those of fillets and holes, whose peak is real


def find_singularities(structure: Structure, surface: Surface, case: Case) -> Singularities:
    mesh, rims = structure.mesh, surface.rims
    along, at = np.zeros(len(rims.label), dtype=int), np.zeros(len(mesh.points), dtype=int)
    clamped, notched = np.zeros(len(surface.element), dtype=bool), surface.hollow.copy()
    bends = _bends(surface)

    def mark(region: str, cause: Cause) -> None:
        """A point, or in a solid also a line."""
        cells = mesh.region(region)
        if dimension(cells) == 0:
            at[nodes_of(cells)] = cause
        elif dimension(cells) == 1 and not mesh.is_shell:
            along[find_rows(rims.nodes[:, :2], cells["line3"][:, :2]) >= 0] = cause

    for region in [load.region for load in case.loads if load.region] + [c.region for c in structure.carried]:
        mark(region, Cause.CONCENTRATED_LOAD)
    for support in case.supports:
        mark(support.region, Cause.SUPPORT)
        if not {"x", "y", "z"} & set(support.fix) or dimension(mesh.region(support.region)) < (
            1 if mesh.is_shell else 2
        ):
            continue
        held = np.zeros(len(mesh.points), dtype=bool)
        held[nodes_of(mesh.region(support.region))] = True
        if mesh.is_shell:
            at[_ends_of_support(surface, held, support)] = Cause.SUPPORT
        else:
            border, facets = _border_of_support(surface, held, support, bends)
            along[border] = Cause.SUPPORT
            clamped |= facets & border.any()
    if mesh.is_shell:
        welds, corners = _junctions(surface, bends)
        along[welds] = Cause.WELD
        at[_notches_in_free_edges(surface)] = Cause.SHARP_CORNER
        at[corners] = Cause.WELD
        on_welds = rims.nodes[welds]
        at[on_welds[at[on_welds] == Cause.SHARP_CORNER]] = Cause.WELD  # where a weld runs out at a free edge
    else:
        along[bends < -_SHARP] = Cause.SHARP_CORNER
        notched[rims.facet[(bends > -_SHARP) & (bends < -0.15)]] = True  # a fillet in a mesh of straight edges
    return Singularities(along, at, (at > 0) | _turning_points(surface, along > 0)[0], clamped, notched)


def _directions(surface: Surface) -> Floats:
    return unit(surface.mesh.points[surface.rims.nodes[:, 1]] - surface.mesh.points[surface.rims.nodes[:, 0]])


def _bends(surface: Surface) -> Floats:
    """The angle through which the surface turns at each rim: positive away from the normal, as at a solid's corner."""
    rims = surface.rims
    opposed = (rims.nodes[:, 0] == rims.nodes[rims.partner, 0]) & (rims.sharing == 2)
    other = rims.normal[rims.partner] * np.where(opposed, -1, 1)[:, None]
    sine = (np.cross(rims.normal, other) * _directions(surface)).sum(axis=1)
    return np.asarray(np.arctan2(sine, (rims.normal * other).sum(axis=1)))


def _held_facets(surface: Surface, held: Bools) -> Bools:
    return np.asarray(np.bincount(surface.facet, ~held[surface.nodes].all(axis=1)) == 0)


def _border_of_support(surface: Surface, held: Bools, support: Support, bends: Floats) -> tuple[Bools, Bools]:
    """The rims round a solid's fixed faces, and those faces. A plane of symmetry has no singular border."""
    rims, facets = surface.rims, _held_facets(surface, held)
    border = ~facets[rims.facet] & facets[rims.facet[rims.partner]]
    axes = ["xyz".index(motion) for motion in support.fix if motion in "xyz"]
    if len(axes) == 1:
        slides = np.abs(rims.normal[rims.partner, axes[0]]) > 0.999
        border &= ~(slides & (bends > np.radians(75)))
    return border, facets


def _turning_points(surface: Surface, lines: Bools) -> tuple[Bools, Ints]:
    """The nodes at which these rims end, branch or turn sharply; and how many of them meet at each node."""
    rims, count = surface.rims, len(surface.mesh.points)
    chosen = np.flatnonzero(lines)[np.unique(rims.label[lines], return_index=True)[1]]
    pull, directions = np.zeros((count, 3)), _directions(surface)[chosen]
    np.add.at(pull, rims.nodes[chosen, 0], directions)
    np.add.at(pull, rims.nodes[chosen, 1], -directions)
    meeting = np.bincount(rims.nodes[chosen, :2].ravel(), minlength=count)
    return (meeting > 2) | (norm(pull) > 2 * np.sin(_SHARP / 2)), meeting


def _ends_of_support(surface: Surface, held: Bools, support: Support) -> Bools:
    """Along a shell's held edge the stress is finite. It is not where that edge stops, or where a clamp turns."""
    rims, facets = surface.rims, _held_facets(surface, held)
    turning, meeting = _turning_points(surface, held[rims.nodes].all(axis=1) & ~facets[rims.facet])
    angles = _angles_at_nodes(surface)
    clamps = {"x", "y", "z"} <= set(support.fix)
    # Where a support stops at a square corner, only a clamp is singular. Two clamped edges leave it unstressed.
    return np.asarray(turning & ((angles > np.radians(115)) | (clamps & (meeting == 1))))


def _angles_at_nodes(surface: Surface) -> Floats:
    corners = surface.mesh.points[surface.nodes]
    cosines = (unit(np.roll(corners, 1, axis=1) - corners) * unit(np.roll(corners, -1, axis=1) - corners)).sum(axis=2)
    return np.asarray(np.bincount(surface.nodes.ravel(), np.arccos(cosines.clip(-1, 1)).ravel()), dtype=float)


def _notches_in_free_edges(surface: Surface) -> Bools:
    free = np.zeros(len(surface.mesh.points), dtype=bool)
    free[surface.rims.nodes[surface.rims.sharing == 1]] = True
    # Twice as sharp as elsewhere, since a small hole may be only six facets round.
    return np.asarray(free & (_angles_at_nodes(surface) > np.pi + 1.7 * _SHARP))


def _junctions(surface: Surface, bends: Floats) -> tuple[Bools, Bools]:
    """Welds: where three or more sheets meet; and hollow folds that end in a saddle, as where two tubes are fused."""
    rims, count = surface.rims, len(surface.element)
    branching, folds = rims.sharing > 2, np.abs(bends) > _SHARP
    on_branch = np.zeros(len(surface.mesh.points), dtype=bool)
    on_branch[rims.nodes[branching]] = True
    saddles = (_angles_at_nodes(surface) > 2 * np.pi + _SHARP) & ~on_branch
    if not saddles.any():
        return branching, saddles
    # Tell the two sides of each sheet apart. Its outside is the one from which most of its folds are ridges.
    shared = np.flatnonzero(rims.sharing == 2)
    opposed = rims.nodes[shared, 0] == rims.nodes[rims.partner[shared], 0]
    side = skins(count, rims.facet[shared], rims.facet[rims.partner[shared]], opposed)
    front, back = side[rims.facet], side[rims.facet + count]
    ridges = bends * folds * norm(np.diff(surface.mesh.points[rims.nodes[:, :2]], axis=1)[:, 0])
    score = np.bincount(front, ridges, side.max() + 1) - np.bincount(back, ridges, side.max() + 1)
    hollow = folds & (bends * score[front] < 0)
    line = groups(len(saddles), rims.nodes[hollow, 0], rims.nodes[hollow, 1])
    return branching | (hollow & np.isin(line[rims.nodes[:, 0]], line[saddles])), saddles
