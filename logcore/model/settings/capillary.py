"""``[capillary]``: capillary pressure and saturation against height, from the T2 distribution."""

from __future__ import annotations

from typing import Self

from pydantic import Field, PositiveFloat, model_validator

from logcore.model.settings.section import Section


class CapillarySettings(Section):
    relaxivity_um_s: float | None = Field(
        None,
        gt=0,
        description="Throat radius over twice T2, from `core micp --spectra`. Gives the curves.",
    )
    scale_sd_decades: float = Field(0.2, ge=0, le=2, description="Its scatter at one depth.")
    free_water_level: float | None = Field(
        None, description="Depth of zero capillary pressure, in the log's depth unit."
    )
    vertical_depth: str | None = Field(
        None, description="Curve of vertical depth, on which `free_water_level` is then read."
    )
    heights: tuple[PositiveFloat, ...] = Field(
        (),
        max_length=100,
        description="Heights above free water, in the log's depth unit, to give saturation at.",
    )
    water_density_g_cm3: float = Field(1.05, gt=0, le=2, description="Brine, in the reservoir.")
    hydrocarbon_density_g_cm3: float = Field(
        0.8, gt=0, le=2, description="Oil or gas, in the reservoir."
    )
    tension_dyn_cm: float = Field(30.0, gt=0, le=100, description="Tension between the two.")
    contact_angle_deg: float = Field(30.0, ge=0, le=89, description="Measured through the water.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.hydrocarbon_density_g_cm3 >= self.water_density_g_cm3:
            raise ValueError("the hydrocarbon must be lighter than the water")
        return self
