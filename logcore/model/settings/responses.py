"""``[tool]``, ``[reservoir]``, ``[pores]`` and ``[core]``: what the responses are made from."""

from __future__ import annotations

from pydantic import Field, PositiveFloat

from logcore.model.settings.section import Section


class ToolSettings(Section):
    name: str | None = Field(None, description="A preset: `mrex`, `cmr` or `mril`; or `custom`.")
    echo_spacing_ms: float | None = Field(None, gt=0, description="Overrides the log and preset.")
    first_echo_ms: float | None = Field(None, gt=0, description="Time of the first echo.")
    wait_time_ms: float | None = Field(None, gt=0, description="Polarisation time.")
    gradients_g_cm: tuple[PositiveFloat, ...] | None = Field(
        None, description="Field gradient of each shell."
    )


class ReservoirSettings(Section):
    temperature_c: float | None = Field(None, description="Formation temperature.")
    pressure_psia: float | None = Field(None, gt=0, description="Pore pressure.")


class PoreSettings(Section):
    radius_um: float | None = Field(None, gt=0, description="Macropore radius.")
    heterogeneity_um: float | None = Field(None, gt=0, description="Pade heterogeneity length.")
    tortuosity: float | None = Field(None, ge=1, description="Free over long-time diffusivity.")


class CoreSettings(Section):
    depth_shift: float = Field(0.0, description="Added to core depths, in the log's depth unit.")
