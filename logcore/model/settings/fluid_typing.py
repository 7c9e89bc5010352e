"""``[typing]``: fluid volumes from the map at each depth of a log with several trains."""

from __future__ import annotations

from typing import Literal, Self

from pydantic import Field, PositiveFloat, model_validator

from logcore.model.settings.section import Section


class TypingSettings(Section):
    method: Literal["auto", "t1-t2", "d-t2", "none"] = Field(
        "auto", description="The map to make. `auto` prefers T1-T2, if the trains allow either."
    )
    water_ratio: float = Field(1.7, gt=0, description="Macropore T1/T2app under this is water.")
    light_ratio: float = Field(2.0, gt=0, description="Over this it is methane or NGL...")
    light_t2_ms: float = Field(500.0, gt=0, description="...if T2app is also under this.")
    macropore_ms: float = Field(
        36.6, gt=0, description="Signal under this T2app is bound water or bitumen."
    )
    bitumen_ratio: float = Field(4.5, gt=0, description="Bitumen's T1/T2app is over this.")
    line_t2_ms: tuple[PositiveFloat, ...] | None = Field(
        None, description="T2 of each point of a cutoff line, which replaces the five keys above."
    )
    line_ratio: tuple[PositiveFloat, ...] | None = Field(None, description="T1/T2 at each point.")
    water_d_um2_ms: float | None = Field(
        None, gt=0, description="Water line of a D-T2 map; from `[reservoir]` if unset."
    )
    gas_d_um2_ms: float | None = Field(None, gt=0, description="Gas line, likewise.")
    oil_slope_um2_ms2: float = Field(5e-4, gt=0, description="D over T2 along the oil line.")

    @model_validator(mode="after")
    def _check_line(self) -> Self:
        if len(self.line_t2_ms or ()) != len(self.line_ratio or ()):
            raise ValueError("line_t2_ms and line_ratio need the same number of values")
        return self
