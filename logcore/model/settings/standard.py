"""``[cutoffs]`` and ``[conventional]``: the standard answers."""

from __future__ import annotations

from typing import Literal

from pydantic import Field

from logcore.model.settings.section import Section


class CutoffSettings(Section):
    clay_ms: float = Field(3.0, gt=0, description="Clay-bound water lies below this T2.")
    free_fluid_ms: float = Field(33.0, gt=0, description="Free fluid lies above this T2.")
    method: Literal["sharp", "tapered", "spectral"] = Field(
        "sharp",
        description="`tapered` leaves a water film in large pores; `spectral` uses `[coupling]`.",
    )


class ConventionalSettings(Section):
    bulk_density: str | None = Field(None, description="Density curve; found by name if unset.")
    matrix_density_g_cm3: float | None = Field(
        None,
        gt=1.5,
        lt=6,
        description="Grain density. Once it is set, density porosity feeds the fit.",
    )
    fluid_density_g_cm3: float = Field(
        1.0, gt=0, le=1.5, description="Density of the liquid in the flushed zone."
    )
    gas_density_g_cm3: float | None = Field(
        None,
        gt=0,
        lt=0.7,
        description="For the gas correction; methane's in the reservoir if unset.",
    )
    gas_hydrogen_index: float | None = Field(None, gt=0, lt=1, description="Likewise.")
    gas_t1_ms: float = Field(4000.0, gt=0, description="Sets how far the wait time polarises gas.")
    resistivity: str | None = Field(None, description="Resistivity curve; found by name if unset.")
    rw_ohm_m: float | None = Field(
        None,
        gt=0,
        description="Formation water's resistivity. Once it is set, Archie's Sw feeds the fit.",
    )
    archie_a: float = Field(1.0, gt=0, description="Tortuosity factor.")
    archie_m: float = Field(2.0, gt=0, description="Cementation exponent.")
    archie_n: float = Field(2.0, gt=0, description="Saturation exponent.")
