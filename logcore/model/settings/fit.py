"""``[fit]``: the composition fit."""

from __future__ import annotations

from typing import Literal

from pydantic import Field, field_validator

from logcore.model.core import HYDROCARBONS, our_fluid_name
from logcore.model.errors import suggest
from logcore.model.settings.section import Section


class FitSettings(Section):
    method: Literal["bayes", "grid", "none"] = Field(
        "bayes", description="`grid` is Chen's grid search; `none` gives standard answers only."
    )
    fluids: tuple[str, ...] | None = Field(
        None, description="The hydrocarbons to fit, from C1 to C5 and C10; all if unset."
    )
    plug_shift_decades: float = Field(
        0.02, gt=0, le=0.5, description="How far in T2 a plug may be from the formation (one sd)."
    )
    porosity_bias_sd_pu: float | None = Field(
        None,
        ge=0,
        description="Error of the total porosity that a whole zone shares; "
        "if unset, a fifth of the first 1 pu of `log.total_porosity_sd_pu` and all the rest, or "
        "more for density porosity or if wet zones show more.",
    )

    @field_validator("fluids")
    @classmethod
    def _known_hydrocarbons(cls, fluids: tuple[str, ...] | None) -> tuple[str, ...] | None:
        if fluids is None:
            return None
        # Water is always fitted, so naming it is harmless.
        names = set(map(our_fluid_name, fluids)) - {"water"}
        for name in sorted(names - set(HYDROCARBONS)):
            raise ValueError(f"fluid {name!r} is not known. {suggest(name, HYDROCARBONS)}")
        if not names:
            raise ValueError(f"name at least one of {', '.join(HYDROCARBONS)}")
        return tuple(name for name in HYDROCARBONS if name in names)
