"""The figures that a designer reads off a linkage."""

from typing import Any

import numpy as np

from loadpath.arrays import Complexes, Floats
from loadpath.design.mechanism import DRIVE, GROUND, Mechanism
from loadpath.design.units import TONNE_PER_KG
from loadpath.errors import InputError
from loadpath.mechanism.constraints import cross, dot
from loadpath.mechanism.jam import jammed
from loadpath.mechanism.kinematics import Kinematics
from loadpath.mechanism.motion import Motion
from loadpath.mechanism.simulate import Simulation

_GRASHOF_BY_SHORTEST = {
    "crank": "crank-rocker",
    GROUND: "double-crank",
    "coupler": "double-rocker",
    "rocker": "rocker-crank",
}


def figures(simulation: Simulation, motion: Motion) -> dict[str, Any]:
    """As they stand under `mechanism` in the summary."""
    mechanism, state = simulation.mechanism, motion.kinematics
    imbalance = simulation.power_imbalance(motion)
    if imbalance > 1e-6:
        raise InputError(
            f"the power does not balance, by {imbalance:.1g} of its peak, so the forces cannot be trusted.",
            "The linkage is close to a dead point: change its lengths.",
        )
    torque, power = motion.action(DRIVE).moment / 1e3, motion.drive_power / 1e3
    shaking = sum(-body.mass * state.point(i, body.centre)[2] for i, body in enumerate(simulation.masses.values(), 1))
    return {
        "peak_drive_torque_Nm": _peak(torque),
        "rms_drive_torque_Nm": float(np.sqrt(np.mean(torque[:-1] ** 2))),
        "peak_power_W": _peak(power),
        "mean_power_W": float(power[:-1].mean()),
        "power_imbalance": imbalance,
        "peak_shaking_force_N": _peak(np.asarray(shaking)),
        "notes": _notes(simulation, motion),
        "mobility": simulation.linkage.mobility,
        **({"grashof": _grashof(mechanism)} if mechanism.type == "four_bar" else {}),
        **_output_figures(simulation),
        **({"jam": _jam_figures(simulation)} if mechanism.jam else {}),
        "joints": {name: {"peak_force_N": _peak(motion.action(name).force)} for name in motion.joints},
        "links": {
            name: {
                "length_mm": mechanism.link(name).length,
                "mass_kg": body.mass / TONNE_PER_KG,
                "centre_of_mass_mm": [body.centre.real, body.centre.imag],
                "inertia_kg_m2": body.inertia / TONNE_PER_KG / 1e6,
                "peak_speed_rad_s": _peak(state.speed[:, index, 2]),
                "peak_acceleration_rad_s2": _peak(state.acceleration[:, index, 2]),
            }
            for index, (name, body) in enumerate(simulation.masses.items(), 1)
        },
        "points": {
            name: {"peak_speed_mm_s": _peak(speed), "peak_acceleration_mm_s2": _peak(acceleration)}
            for name, (link, at) in motion.points.items()
            for _, speed, acceleration in [state.point(motion.links.index(link), at)]
        },
    }


def _notes(simulation: Simulation, motion: Motion) -> list[str]:
    mechanism = simulation.mechanism
    notes = [
        f"The {name}'s `mass` has no `inertia`, so it counts as a point."
        for name, link in mechanism.links.items()
        if link.mass and not link.inertia and name != simulation.linkage.crank
        if np.ptp(motion.kinematics.position[:, motion.links.index(name), 2]) > 1e-9
    ]
    angles = simulation.turn(2880)
    fine = simulation.motion(angles, simulation.branch.at(angles), None, mechanism.friction)
    peaks = np.array([[_peak(m.action(name).force) for name in motion.joints] for m in (motion, fine)])
    if mechanism.jam and len(dead := simulation.limit_angles()):
        places = " and ".join(f"{angle:.1f}°" for angle in sorted(np.degrees(dead).round(6) % 360))
        notes.append(
            f"A jam's force is unbounded at the dead points, at crank angles of {places}. "
            f"Jams within {np.degrees(mechanism.jam.margin):.3g}° of those are not covered."
        )
    if (missed := float(((peaks[1] - peaks[0]) / max(peaks.max(), 1e-6)).max())) > 0.02:
        notes.append(f"{mechanism.steps} steps a turn miss {missed:.0%} of the joints' peak force. Raise `steps`.")
    return notes


def _peak(values: Floats | Complexes) -> float:
    return float(np.abs(values).max())


def _grashof(mechanism: Mechanism) -> str:
    assert mechanism.rocker_pivot is not None
    lengths = {name: link.length or 0 for name, link in mechanism.links.items()}
    lengths[GROUND] = abs(complex(*mechanism.rocker_pivot) - complex(*mechanism.crank_pivot))
    # A crank that turns fully has proved Grashof's inequality already.
    return _GRASHOF_BY_SHORTEST[min(lengths, key=lambda name: lengths[name])]


def _output_figures(simulation: Simulation) -> dict[str, Any]:
    """Limit positions, stroke, time ratio and transmission angle. They do not depend on `steps`."""
    output = simulation.output
    if output is None:
        return {}
    angles = simulation.turn(1440)
    state = simulation.branch.at(angles)
    found: dict[str, Any] = {"output": output.link}
    transmission = _transmission_angles(simulation, state)
    if transmission is not None:
        found["transmission_angle_deg"] = [float(transmission.min()), float(transmission.max())]
    limits = simulation.limit_angles()
    if len(limits) < 2:
        return found
    positions = output.travel(simulation.branch.at(limits).position)
    ends = [int(positions.argmin()), int(positions.argmax())]
    unit, scale = ("mm", 1.0) if output.slides else ("deg", 180 / np.pi)
    one_way = abs(limits[ends[1]] - limits[ends[0]]) / (2 * np.pi)
    return found | {
        f"stroke_{unit}": float(np.ptp(positions) * scale),
        "time_ratio": float(max(one_way, 1 - one_way) / min(one_way, 1 - one_way)),
        "limit_positions": [
            {
                "crank_angle_deg": round(float(np.degrees(limits[end])), 9) % 360,
                f"output_{unit}": float(positions[end] * scale),
            }
            for end in ends
        ],
    }


def _jam_figures(simulation: Simulation) -> dict[str, Any]:
    motion = jammed(simulation)
    angles = np.degrees(motion.crank_angles) % 360
    forces = {name: np.abs(motion.action(name).force) for name in motion.joints}
    return {
        "dead_points_deg": sorted((np.degrees(simulation.limit_angles()).round(9) % 360).tolist()),
        "joints": {
            name: {"peak_force_N": float(force.max()), "crank_angle_deg": float(angles[force.argmax()])}
            for name, force in forces.items()
        },
    }


def _transmission_angles(simulation: Simulation, state: Kinematics) -> Floats | None:
    """Between the output and the two-pin link that drives it; for a slider, from the normal to its guide."""
    linkage, output = simulation.linkage, simulation.output
    assert output is not None
    for joint in linkage.joints.values():
        if output.link not in joint.links or GROUND in joint.links or joint.type != "pin":
            continue
        side = 1 - joint.links.index(output.link)
        driver = joint.links[side]
        others = [j for j in linkage.joints.values() if driver in j.links and j is not joint]
        if len(others) == 1 and others[0].type == "pin":
            index = linkage.links.index(driver)
            pin, far_end = (state.point(index, complex(*j.at[j.links.index(driver)]))[0] for j in (joint, others[0]))
            reference = np.full(len(pin), 1j * output.direction) if output.slides else output.pivot - pin
            return np.degrees(np.arctan2(np.abs(cross(reference, far_end - pin)), dot(reference, far_end - pin)))
    return None
