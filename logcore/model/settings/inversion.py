"""``[inversion]``: echo logs to T2 distributions."""

from __future__ import annotations

from pydantic import Field

from logcore.model.settings.section import Section


class InversionSettings(Section):
    bins: int = Field(64, ge=8, le=256, description="Number of T2 bins.")
    t2_min_ms: float | None = Field(
        None, gt=0, description="First bin; follows the echoes if unset."
    )
    t2_max_ms: float | None = Field(
        None, gt=0, description="Last bin; follows the echoes if unset."
    )
    weight: float | None = Field(None, gt=0, description="Smoothing weight; automatic if unset.")
    stack: int = Field(1, ge=1, le=101, description="Depths averaged before inverting.")
