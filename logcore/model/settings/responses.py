"""``[tool]``, ``[reservoir]``, ``[pores]`` and ``[core]``: what the responses are made from."""

from __future__ import annotations

from pydantic import Field, NonNegativeFloat, PositiveFloat

from logcore.model.settings.section import Section


class ToolSettings(Section):
    name: str | None = Field(None, description="A preset: `mrex`, `cmr` or `mril`; or `custom`.")
    echo_spacing_ms: float | None = Field(None, gt=0, description="Overrides the log and preset.")
    first_echo_ms: float | None = Field(None, gt=0, description="Time of the first echo.")
    wait_time_ms: float | None = Field(None, gt=0, description="Polarisation time.")
    echoes: int | None = Field(
        None, ge=8, le=100_000, description="Echoes behind a delivered distribution."
    )
    gradients_g_cm: tuple[NonNegativeFloat, ...] | None = Field(
        None, min_length=1, description="Field gradient of each shell."
    )
    shell_weights: tuple[PositiveFloat, ...] | None = Field(
        None, min_length=1, description="Relative signal of each shell; equal if unset."
    )


class ReservoirSettings(Section):
    temperature_c: float | None = Field(None, description="Formation temperature.")
    pressure_psia: float | None = Field(None, gt=0, description="Pore pressure.")
    reference_depth: float | None = Field(
        None, description="Where those two hold, in the log's depth unit. Gradients need it."
    )
    temperature_gradient_c_m: float = Field(
        0.0, ge=-1, le=1, description="Rise in temperature for each metre of depth."
    )
    pressure_gradient_psi_m: float = Field(
        0.0, ge=-20, le=20, description="Rise in pressure for each metre of depth."
    )
    salinity_ppm: float = Field(0.0, ge=0, le=300_000, description="NaCl in the brine, by mass.")


class PoreSettings(Section):
    radius_um: float | None = Field(None, gt=0, description="Macropore radius.")
    heterogeneity_um: float | None = Field(None, gt=0, description="Pade heterogeneity length.")
    tortuosity: float | None = Field(None, ge=1, description="Free over long-time diffusivity.")
    water_relaxivity_um_s: float | None = Field(
        None, gt=0, description="Surface relaxivity of water, for modelled responses."
    )
    water_t1_t2: float | None = Field(
        None, ge=1, description="T1/T2 of macropore water, where no plug has a T1-T2 map."
    )
    hydrocarbon_t1_t2: float | None = Field(None, ge=1, description="The same for hydrocarbons.")


class CoreSettings(Section):
    depth_shift: float = Field(0.0, description="Added to core depths, in the log's depth unit.")
    macropore_cutoff_ms: float | None = Field(
        None,
        ge=1,
        le=1000,
        description="Where macropores start; if unset, the plugs' own valley, or 33 ms.",
    )
