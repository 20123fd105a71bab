"""From a declared hand calculation to its sheet."""

from loadpath.design import units
from loadpath.design.materials import Material
from loadpath.design.mechanism import DRIVE
from loadpath.design.sizing import Fed, Sizing
from loadpath.errors import located
from loadpath.history.history import History
from loadpath.mechanism.motion import Motion
from loadpath.sizing.bought_parts import bearing, motor, rod_end
from loadpath.sizing.loads import cycle_of
from loadpath.sizing.round_parts import hub, pin, rod, shaft
from loadpath.sizing.sheet import Given, Sheet

_FORMULAS = {formula.__name__: formula for formula in (shaft, rod, pin, hub, bearing, rod_end, motor)}


def calculate(
    spec: Sizing, material: Material | None, history: History | None = None, motion: Motion | None = None
) -> Sheet:
    torque = spec.torque or (Fed(joint=DRIVE) if spec.type == "motor" else None)
    cycles = []
    for key, fed, kind in (
        ("force", spec.force, units.FORCE),
        ("moment", spec.moment, units.MOMENT),
        ("torque", torque, units.MOMENT),
    ):
        with located(key=key):
            cycles.append(cycle_of(fed, kind, history, motion, spec.link))
    crank_speed = abs(motion.crank_angles[-1] - motion.crank_angles[0]) / motion.times[-1] if motion else None
    force, moment, twist = cycles
    return _FORMULAS[spec.type](Given(spec, material, force, moment, twist, spec.speed or crank_speed))
