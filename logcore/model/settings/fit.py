"""``[fit]``: the composition fit."""

from __future__ import annotations

from typing import Literal

from pydantic import Field

from logcore.model.settings.section import Section


class FitSettings(Section):
    method: Literal["bayes", "grid", "none"] = Field(
        "bayes", description="`grid` is Chen's grid search; `none` gives standard answers only."
    )
    fluids: tuple[str, ...] | None = Field(None, description="The hydrocarbons to fit.")
