"""Joint forces and drive torque from Newton's and Euler's laws: the constraints' Lagrange multipliers."""

from itertools import product

import numpy as np

from loadpath.arrays import Floats, contract
from loadpath.design.mechanism import DRIVE, Friction
from loadpath.errors import InputError
from loadpath.mechanism.constraints import Constraints, cross, origins
from loadpath.mechanism.kinematics import Kinematics
from loadpath.mechanism.linkage import Linkage, joint_point
from loadpath.mechanism.masses import LinkMass
from loadpath.mechanism.motion import Action
from loadpath.mechanism.working_loads import direction_of


def weight_and_inertia(link: int, body: LinkMass, state: Kinematics, gravity: complex) -> Action:
    centre, _, acceleration = state.point(link, body.centre)
    return Action(centre, body.mass * (gravity - acceleration), -body.inertia * state.acceleration[:, link, 2])


def resultants(loads: list[tuple[int, Action]], state: Kinematics) -> Floats:
    """The force, and the moment about its origin, on each link: (steps, links, 3)."""
    total = np.zeros_like(state.position)
    for link, action in loads:
        moment = action.moment + cross(action.point - origins(state.position[:, link]), action.force)
        total[:, link] += np.stack([action.force.real, action.force.imag, moment], axis=-1)
    return total


def joint_actions(
    linkage: Linkage, constraints: Constraints, state: Kinematics, applied: Floats, friction: dict[str, Friction]
) -> dict[str, dict[str, Action]]:
    """What each joint, and the drive, exerts on its two links to balance the `applied` resultants."""
    pressing, rubbing = _multipliers(constraints, state, applied, friction)
    normal, _, arm_b, _ = constraints.geometry(state.position)
    forces = (pressing + 1j * rubbing) * normal
    points = origins(state.position)[:, constraints.b] + arm_b
    actions = {}
    for name, joint in {**linkage.joints, DRIVE: linkage.joints[linkage.driven_joint]}.items():
        rows = [row for row, equation in enumerate(constraints.equations) if equation.joint == name]
        link, at = joint_point(joint)
        point, _, _ = state.point(linkage.links.index(link), at)
        moments = cross(points[:, rows] - point[:, None], forces[:, rows])
        moments = moments + pressing[:, rows] * constraints.is_angle[rows]
        action = Action(point, forces[:, rows].sum(axis=1), moments.sum(axis=1))
        action = action if link == joint.links[1] else action.opposite()
        actions[name] = {joint.links[0]: action.opposite(), joint.links[1]: action}
    return actions


def _multipliers(
    constraints: Constraints, state: Kinematics, applied: Floats, friction: dict[str, Friction]
) -> tuple[Floats, Floats]:
    """The force normal to each equation's line, and Coulomb's friction along it."""
    steps = len(applied)
    normal, along = constraints.jacobian(state.position), constraints.jacobian(state.position, sliding=True)
    slip = contract("sec,sc->se", along, state.speed[:, 1:].reshape(steps, -1))
    coefficients = [
        friction[e.joint].coefficient if e.joint in friction and e.normal else 0 for e in constraints.equations
    ]
    drag = -np.array(coefficients) * direction_of(slip, np.abs(state.speed))
    rough = np.flatnonzero(coefficients)
    right = -applied[:, 1:].reshape(steps, -1, 1)
    sign = np.sign(np.linalg.det(normal))
    best, least_misfit = np.zeros_like(slip), np.full(steps, np.inf)
    # Friction is linear once it is known which side of each slide is pressed, so try every choice.
    for choice in product((1, -1), repeat=len(rough)):
        sides = np.zeros(len(coefficients))
        sides[rough] = choice
        matrix = (normal + (drag * sides)[..., None] * along).transpose(0, 2, 1)
        locked = np.sign(np.linalg.det(matrix)) != sign
        if locked.any():
            angle = np.degrees(state.position[np.argmax(locked), constraints.b[-1], 2]) % 360
            raise InputError(
                f"friction can lock the linkage at a crank angle of {angle:.1f}°.",
                "Lower the friction, lengthen the guide, or improve the transmission angle.",
                key="friction",
            )
        multipliers = np.linalg.solve(matrix, right)[..., 0]
        misfit = np.maximum(-multipliers * sides, 0).sum(axis=1)
        better = misfit < least_misfit
        best[better], least_misfit[better] = multipliers[better], misfit[better]
    return best, drag * np.abs(best)
