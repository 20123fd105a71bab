"""What a case asks to have checked beyond stress and deflection: fatigue, welds and resonance."""

from typing import Annotated, Any, Self, TypeAlias, TypeVar

from pydantic import BeforeValidator, Field, model_validator

from loadpath.design import units
from loadpath.design.schema import Length, Model, Number, Positive, Stress, Triple, one_of, written
from loadpath.errors import InputError

T = TypeVar("T")
HOUR = 3600.0
DEFAULT_LIFE = 20_000 * HOUR


def _life(value: Any) -> float:
    if not units.split(value, units.TIME)[1]:
        raise InputError("a bare number would be in seconds.", "Write the unit, as in `5000 h`.")
    return units.quantity(value, units.TIME)


Life: TypeAlias = Annotated[float, written(_life), Field(gt=0)]
Finish: TypeAlias = Annotated[str, one_of("surface", ("polished", "ground", "machined", "hot_rolled", "forged"))]
Reliability: TypeAlias = Annotated[Number, Field(ge=0.5, lt=1)]
# The key alone, or with `true`, asks for the check with its defaults.
Asked: TypeAlias = Annotated[
    T | None, BeforeValidator(lambda value: {} if value in (None, True) else None if value is False else value)
]


class Curve(Model):
    range: Positive[Stress]
    cycles: Positive[Number]
    slope: Positive[Number]
    knee: Positive[Number] | None = None  # in cycles


class Fatigue(Model):
    life: Life | None = None
    safety_factor: Positive[Number] = 1.0
    curve: Curve | None = None
    mean_stress: Annotated[str, one_of("correction", ("none", "goodman", "gerber"))] | None = None
    surface: Finish | None = None
    reliability: Reliability | None = None
    diameter: Positive[Length] | None = None
    kf: Annotated[Number, Field(ge=1)] | None = None
    notch_radius: Positive[Length] | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for key in ("surface", "reliability", "diameter"):
            if self.curve and getattr(self, key) is not None:
                raise InputError("a given curve takes no further factors.", "Remove this, or `curve`.", key=key)
        if self.kf and self.notch_radius:
            raise InputError("`kf` and `notch_radius` say the same thing.", "Keep one.")
        return self


class WeldClass(Model):
    near: Triple[Length]
    fat: Positive[Stress]


class Welds(Model):
    life: Life | None = None
    safety_factor: Positive[Number] = 1.0
    fat: Positive[Stress] = 90.0
    joints: tuple[WeldClass, ...] = ()


class Resonance(Model):
    amplification: Annotated[Number, Field(gt=1)] = 1.25
    margin: Annotated[Number, Field(ge=0, lt=1)] = 0.1
