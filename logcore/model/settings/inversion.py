"""``[inversion]``: echoes to distributions and maps."""

from __future__ import annotations

from typing import Literal, Self

from pydantic import Field, model_validator

from logcore.model.settings.section import Section

WeightRule = Literal["auto", "discrepancy", "gcv", "lcurve"]
Smoothing = Literal["amplitude", "curvature"]


class InversionSettings(Section):
    """The job's ``[inversion]`` keys, for the functions that invert arrays."""

    bins: int = Field(64, ge=8, le=256, description="Number of T2 bins.")
    t2_min_ms: float | None = Field(
        None, gt=0, description="First bin; follows the echoes if unset."
    )
    t2_max_ms: float | None = Field(
        None, gt=0, description="Last bin; follows the echoes if unset."
    )
    weight: float | None = Field(None, gt=0, description="Smoothing weight; automatic if unset.")
    weight_rule: WeightRule = Field("auto", description="How an unset weight is chosen.")
    smoothing: Smoothing = Field("amplitude", description="What the weight holds down.")
    stack: int = Field(1, ge=1, le=101, description="Depths averaged before inverting.")
    t1_t2_ratio: float | None = Field(
        None,
        ge=1,
        le=1000,
        description="T1/T2 for joining wait times; found at each depth if unset.",
    )
    t1_at_least_t2: bool | None = Field(
        None, description="Keep T1-T2 maps to T1 >= T2. If unset: on for logs, off for lab files."
    )

    @model_validator(mode="after")
    def _check_range(self) -> Self:
        if self.t2_min_ms and self.t2_max_ms and self.t2_min_ms >= self.t2_max_ms:
            raise ValueError("t2_min_ms must be below t2_max_ms")
        return self
