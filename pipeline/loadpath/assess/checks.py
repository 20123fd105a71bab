"""Each check, and how checks add up to a verdict."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from loadpath.analysis.buckling import SURELY_STABLE
from loadpath.design.parts import Checks
from loadpath.mesh.quality import LEAST_MEAN_QUALITY

PASS, UNSURE, FAIL = "pass", "unsure", "fail"
STATIC_TARGET, DYNAMIC_TARGET = 1.5, 2.0


@dataclass(frozen=True)
class Check:
    name: str
    verdict: str
    value: float
    limit: float
    usage: float  # the share of the allowance that is used
    reason: str


def worst(verdicts: Iterable[str]) -> str:
    return max(verdicts, key=(PASS, UNSURE, FAIL).index, default=PASS)


def stress_check(stress: float, strength: float, checks: Checks, varies: bool) -> Check:
    target = checks.safety_factor or (DYNAMIC_TARGET if varies else STATIC_TARGET)
    factor = strength / stress
    reason = (
        f"The safety factor is {factor:.3g} ({strength:.4g} MPa yield over {stress:.3g} MPa), "
        f"against a target of {target:g}."
    )
    return Check("stress", PASS if factor >= target else FAIL, factor, target, target / factor, reason)


def deflection_check(deflection: float, longest: float, checks: Checks) -> Check:
    rule, span = checks.deflection, checks.span or longest
    limit = rule.length or rule.fraction * span
    basis = f" ({rule.rule}, where L is {'the span' if checks.span else 'the longest dimension'} of {span:.4g} mm)"
    reason = f"The deflection is {deflection:.3g} mm, against a limit of {limit:.3g} mm{basis if rule.rule else ''}."
    return Check("deflection", PASS if deflection <= limit else FAIL, deflection, limit, deflection / limit, reason)


def buckling_check(factors: Sequence[float], checks: Checks, varies: bool) -> Check:
    target = checks.buckling or checks.safety_factor or (DYNAMIC_TARGET if varies else STATIC_TARGET)
    if not len(factors):
        reason = f"No buckling was found: the loads would have to be over {SURELY_STABLE} times as large."
        return Check("buckling", PASS if target <= SURELY_STABLE else UNSURE, SURELY_STABLE, target, 0.0, reason)
    factor = float(factors[0])
    reason = f"A perfect part buckles at {factor:.3g} times the load, against a target of {target:g}."
    return Check("buckling", PASS if factor >= target else FAIL, factor, target, target / factor, reason)


def mesh_check(mean_quality: float) -> Check:
    good = mean_quality > LEAST_MEAN_QUALITY
    reason = f"The mean Element Quality is {mean_quality:.3f}, against a least of {LEAST_MEAN_QUALITY}."
    advice = "" if good else " Give a smaller `mesh: {size: …}`."
    return Check("mesh", PASS if good else UNSURE, mean_quality, LEAST_MEAN_QUALITY, 0.0, reason + advice)
