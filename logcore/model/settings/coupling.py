"""``[coupling]``, ``[fractures]`` and ``[relaxivity]``: log answers that rest on diffusion."""

from __future__ import annotations

from typing import Literal, Self

from pydantic import Field, model_validator

from logcore.model.settings.section import Section

# Water near room temperature. In a hot formation both are larger.
WATER_BULK_T2_MS = 3100.0
WATER_D0_UM2_MS = 2.3


class CouplingSettings(Section):
    alpha: float | None = Field(
        None, gt=0, description='Coupling parameter, for `cutoffs.method = "spectral"`.'
    )
    micropore_t2_ms: float | None = Field(None, gt=0, description="T2 of the drained plug's peak.")
    micropore_end_ms: float | None = Field(
        None, gt=0, description="Where the micropore peak ends; found at each depth if unset."
    )
    bulk_t2_ms: float = Field(WATER_BULK_T2_MS, gt=0, description="Bulk T2 of the brine.")


class FractureSettings(Section):
    relaxivity_um_s: float | None = Field(
        None, gt=0, description="Surface relaxivity. Set it to get the fracture curves."
    )
    relaxivity_error: float = Field(0.3, ge=0, le=1, description="Its relative standard error.")
    cementation: float = Field(2.0, ge=1, le=6, description="Archie's m of the matrix.")
    cementation_sd: float = Field(0.2, ge=0, le=1, description="Its standard error.")
    formation_factor: float | None = Field(
        None, gt=0, description="Formation factor of the matrix, in place of `cementation`."
    )
    diffusivity_um2_ms: float = Field(
        WATER_D0_UM2_MS, gt=0, description="Diffusivity of the brine."
    )
    bulk_t2_ms: float = Field(WATER_BULK_T2_MS, gt=0, description="Bulk T2 of the brine.")
    model: Literal["exact", "printed"] = Field(
        "exact", description="The exact slowest mode, or Chi's approximate equations."
    )
    split_ms: float | None = Field(
        None, gt=0, description="T2 between the two peaks; their saddle if unset."
    )
    min_t2_ms: float | None = Field(
        None, gt=0, description="Peaks below this, such as clay's, are not the matrix peak."
    )

    @model_validator(mode="after")
    def _needs_relaxivity(self) -> Self:
        if self.relaxivity_um_s is None and any(
            getattr(self, key) != field.default for key, field in type(self).model_fields.items()
        ):
            raise ValueError("the fracture model needs relaxivity_um_s")
        return self


class RelaxivitySettings(Section):
    fit: bool = Field(False, description="Gives `NMR_RHO` from diffusion-editing echo trains.")
    method: Literal["echoes", "map"] = Field(
        "echoes", description="Regression on the echoes, or a fit to each depth's D-T2 map."
    )
    stack: int = Field(1, ge=1, le=1001, description="Depths averaged before fitting.")
    diffusivity_um2_ms: float | None = Field(
        None, gt=0, description="Diffusivity of the brine; fitted if unset."
    )
    bulk_t2_ms: float = Field(WATER_BULK_T2_MS, gt=0, description="Bulk T2 of the brine.")
    cut_ratio: float = Field(
        1.0, gt=0, description="Trevizan's r: a smaller one drops more echoes."
    )
    tortuosity: float | None = Field(
        None, gt=1, description="Formation factor times porosity: fits every echo, by Pade's form."
    )
