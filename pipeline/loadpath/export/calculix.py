"""A case as a CalculiX deck, in mm, N, tonne and s. Nodes and elements are numbered from 1."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from loadpath.arrays import Floats
from loadpath.errors import InputError
from loadpath.fem.equilibrium import Equilibrium
from loadpath.fem.structure import Structure

_ELEMENTS = {"tetra10": "C3D10", "hexahedron20": "C3D20", "quad": "S4", "triangle": "S3"}

Term = tuple[int, int, float]  # node, direction, factor


@dataclass(frozen=True)
class Instant:
    """The nodal loads at one step, and our displacements there, of which a free part's deck takes the rigid motion."""

    loads: Floats
    displacement: Floats


def static_deck(equilibrium: Equilibrium, instant: Instant, remarks: list[str], buckling_modes: int = 0) -> str:
    structure, loads = equilibrium.structure, instant.loads
    lines = [*_heading(remarks), *_model(structure)]
    if equilibrium.supports:
        lines += _supports(equilibrium)
    else:
        rigid = equilibrium.restraints.loose
        momentum = structure.mass_times(rigid)
        loads = loads - momentum @ np.linalg.solve(rigid.T @ momentum, rigid.T @ loads)
    lines += ["*STEP", *(["*BUCKLE", str(buckling_modes)] if buckling_modes else ["*STATIC"])]
    if not equilibrium.supports:
        lines += ["** The loads balance, so these six carry no force. They only place the free part.", "*BOUNDARY"]
        width = structure.mesh.dofs_per_node
        translations = np.flatnonzero(np.arange(len(loads)) % width < 3)
        for unknown in translations[linalg.qr(rigid[translations].T, mode="r", pivoting=True)[1][:6]]:
            node, direction = divmod(unknown, width)
            lines.append(_row(node + 1, direction + 1, direction + 1, instant.displacement[unknown]))
    lines += [
        "** Every load, with weight and inertia and those of carried masses, as consistent nodal forces",
        "*CLOAD",
    ]
    lines += [_row(*term) for term in _terms(structure, loads)]
    return "\n".join([*lines, *_OUTPUT])


def modal_deck(equilibrium: Equilibrium, count: int, remarks: list[str]) -> str:
    structure, free = equilibrium.structure, not equilibrium.supports
    remarks = [*remarks, *(["The part is free, so the first six modes are rigid."] if free else [])]
    lines = [*_heading(remarks), *_model(structure), *_masses(structure), *([] if free else _supports(equilibrium))]
    return "\n".join([*lines, "*STEP", "*FREQUENCY", str(count + 6 * free), *_OUTPUT])


_OUTPUT = ["*NODE FILE", "U", "*EL FILE", "S", "*END STEP", ""]


def _row(*values: float) -> str:
    return ", ".join(
        f"{value:.12e}" if isinstance(value, float) else str(value) for value in values
    )  # 20 characters at most


def _heading(remarks: list[str]) -> list[str]:
    texts = [*remarks, "Units: mm, N, MPa, tonne, s"]
    return [f"** {' '.join(text.split()).encode('ascii', 'replace').decode()[:128]}" for text in texts]


def _model(structure: Structure) -> Iterator[str]:
    mesh, kinds = structure.mesh, structure.sections.kinds
    yield "*NODE, NSET=NALL"
    yield from (_row(number, *point) for number, point in enumerate(mesh.points.round(11).tolist(), 1))
    for kind in np.unique(kinds):
        for name, block in mesh.cells.items():
            chosen = kinds[mesh.numbers[name]] == kind
            if chosen.any():
                yield f"*ELEMENT, TYPE={_ELEMENTS[name]}, ELSET=SECTION{kind}"
            for row in (np.column_stack([mesh.numbers[name], block])[chosen] + 1).tolist():
                yield _row(*row[:16]) + (f",\n{_row(*row[16:])}" if row[16:] else "")
        section = structure.sections[int(np.argmax(kinds == kind))]
        yield from (f"*MATERIAL, NAME=MATERIAL{kind}", "*ELASTIC", _row(float(section.modulus), float(section.poisson)))
        yield from ("*DENSITY", _row(float(section.density)))
        yield f"*{'SHELL' if mesh.is_shell else 'SOLID'} SECTION, ELSET=SECTION{kind}, MATERIAL=MATERIAL{kind}"
        if mesh.is_shell:
            yield _row(float(section.thickness))


def _terms(structure: Structure, vector: Floats) -> list[Term]:
    width = structure.mesh.dofs_per_node
    used = np.flatnonzero(np.abs(vector) > 1e-11 * np.abs(vector).max())
    return [(unknown // width + 1, unknown % width + 1, float(vector[unknown])) for unknown in used.tolist()]


def _equation(terms: list[Term]) -> Iterable[str]:
    """The first term's unknown is the one that CalculiX eliminates."""
    if any(direction > 3 for _, direction, _ in terms):
        raise InputError(
            "a bearing or a carried mass that turns with a point or a straight edge of a shell cannot be exported.",
            "Put it on a face or on a closed edge, or use `fix`.",
        )
    return ["*EQUATION", str(len(terms)), *(_row(*term) for term in terms)]


def _supports(equilibrium: Equilibrium) -> Iterator[str]:
    structure, restraints = equilibrium.structure, equilibrium.restraints
    fixed = restraints.fixed_by >= 0
    if fixed.any():
        yield "*BOUNDARY"
        yield from (_row(node, direction, direction) for node, direction, _ in _terms(structure, fixed * 1.0))
    if len(restraints.conditions):
        yield "** Bearings: conditions on each region's mean motion, combined so that each has an unknown of its own"
        conditions = restraints.conditions * ~fixed
        own = linalg.qr(conditions, mode="r", pivoting=True)[1][: len(conditions)]
        for unknown, row in zip(own, np.linalg.solve(conditions[:, own], conditions), strict=True):
            row[own] = 0
            node, direction = divmod(int(unknown), structure.mesh.dofs_per_node)
            yield from _equation([(node + 1, direction + 1, 1.0), *_terms(structure, row)])


def _masses(structure: Structure) -> Iterator[str]:
    """CalculiX has no rotary inertia, so a second unit mass moves by each principal rotation times √inertia."""
    node, element = len(structure.mesh.points), structure.mesh.element_count
    for carried in structure.carried:
        body = carried.body
        motion = structure.coupling(carried.region).at(body.centre).toarray()
        inertias, axes = np.linalg.eigh(body.inertia)
        turning = np.sqrt(np.maximum(inertias, 0))[:, None] * (axes.T @ motion[3:])
        for mass, rows in [(body.mass, motion[:3]), *([(1.0, turning)] if turning.any() else [])]:
            node, element = node + 1, element + 1
            yield from ("** A carried mass", "*NODE", _row(node, *body.centre.tolist()))
            yield from (f"*ELEMENT, TYPE=MASS, ELSET=MASS{node}", _row(element, node))
            yield from (f"*MASS, ELSET=MASS{node}", _row(float(mass)))
            for direction, row in enumerate(rows, 1):
                terms = _terms(structure, row)
                yield from (
                    _equation([(node, direction, -1.0), *terms])
                    if terms
                    else ("*BOUNDARY", _row(node, direction, direction))
                )
