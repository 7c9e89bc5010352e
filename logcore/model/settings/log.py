"""``[log]``: where the NMR and the other curves are, when the file does not say."""

from __future__ import annotations

from typing import Literal

from pydantic import Field

from logcore.model.settings.section import Section


class LogSettings(Section):
    depth_unit: str | None = Field(None, description="Depth unit, for a file that gives none.")
    frame: str | None = Field(None, description="The DLIS frame or workbook sheet to read.")
    echoes: str | None = Field(None, description="Name of the echo array, such as `ECHO`.")
    distribution: str | None = Field(None, description="Name of the bin array, such as `T2_DIST`.")
    unit: Literal["pu", "v/v"] | None = Field(None, description="Unit of the echoes or bins.")
    t2_min_ms: float | None = Field(None, gt=0, description="Centre of the first bin.")
    t2_max_ms: float | None = Field(None, gt=0, description="Centre of the last bin.")
    noise_pu: float | None = Field(
        None, gt=0, description="Noise of one echo. Found from the echoes when not set."
    )
    total_porosity: str | None = Field(
        None, description="Curve of total porosity from other logs, for the fit."
    )
    total_porosity_sd_pu: float = Field(1.5, gt=0, description="Its standard error.")
    water_saturation: str | None = Field(
        None, description="Curve of total water saturation from resistivity, for the fit."
    )
    water_saturation_sd: float = Field(0.1, gt=0, description="Its standard error, as a fraction.")
