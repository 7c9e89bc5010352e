"""``[permeability]``: the models' coefficients, as ``logcore core calibrate`` writes them."""

from __future__ import annotations

from typing import Literal, Self

from pydantic import Field, model_validator

from logcore.model.settings.section import Section

Direction = Literal["h", "v", "x", "y", "z"]


class RockClass(Section):
    name: str = Field(description="The class, as `rock_class_curve` has it.")
    connectivity: float = Field(gt=0, description="Its connectivity factor.")
    direction: Direction = Field("h", description="The direction of flow that the factor is for.")
    intervals: tuple[tuple[float, float], ...] = Field(
        (), description="Tops and bases of the class, for a log with no class curve."
    )

    @model_validator(mode="after")
    def _tops_lie_above_bases(self) -> Self:
        if any(top > base for top, base in self.intervals):
            raise ValueError("each interval is [top, base], with the smaller depth first")
        return self


class PermeabilitySettings(Section):
    sdr_a: float = Field(4.0, gt=0, description="`NMR_KSDR` = a phi^4 T2LM^2, in mD with T2 in ms.")
    sdr_porosity_exponent: float = Field(4.0, ge=0, description="SDR's power of porosity.")
    sdr_t2_exponent: float = Field(2.0, ge=0, description="SDR's power of T2LM.")
    sdr_clay_ms: float | None = Field(
        None,
        gt=0,
        description="SDR, its relaxivity form and Chi's take only the porosity above this T2.",
    )
    coates_c: float = Field(10.0, gt=0, description="`NMR_KTIM` = (phi in pu / C)^4 (FFI/BFV)^2.")
    coates_porosity_exponent: float = Field(4.0, ge=0, description="Coates's power of porosity.")
    coates_ratio_exponent: float = Field(2.0, ge=0, description="Coates's power of FFI/BFV.")
    coates_min_bound: float = Field(0.02, gt=0, lt=1, description="Floor on BFV, as a fraction.")
    coates_clay_ms: float | None = Field(
        None, gt=0, description="Coates leaves the porosity below this T2 out of phi and BFV."
    )
    relaxivity_sdr_a: float | None = Field(
        None, gt=0, description="Gives `NMR_KRHO` = a phi^4 (rho T2LM)^2, with rho T2LM in um."
    )
    relaxivity_um_s: float | None = Field(
        None, gt=0, description="Relaxivity for `NMR_KRHO`, where no curve gives one."
    )
    relaxivity_curve: str | None = Field(
        None, description="Curve of relaxivity in um/s; `NMR_RHO` if unset and present."
    )
    chang_a: float | None = Field(None, gt=0, description="Gives `NMR_KCHANG`: SDR without vugs.")
    chang_cutoff_ms: float = Field(750.0, gt=0, description="T2 above which pores are vugs.")
    chen_c: float | None = Field(
        None, gt=0, description="Gives `NMR_KCHEN`: Coates with part of the free fluid isolated."
    )
    chen_connected_share: float = Field(1.0, gt=0, le=1, description="Connected share of FFI.")
    directional_a: float | None = Field(
        None, gt=0, description="Gives `NMR_KDIR_H`, `_V`...: a phi^m T2LM^n times connectivity."
    )
    directional_porosity_exponent: float = Field(4.0, ge=0, description="Its power of porosity.")
    directional_t2_exponent: float = Field(2.0, ge=0, description="Its power of T2LM.")
    rock_class_curve: str | None = Field(None, description="Curve that names each depth's class.")
    rock_classes: tuple[RockClass, ...] = Field(
        (), description="Tables of `name`, `connectivity`, `direction` and `intervals`."
    )

    @model_validator(mode="after")
    def _classes_go_with_their_model(self) -> Self:
        if (self.directional_a is None) != (not self.rock_classes):
            raise ValueError("the directional model needs both directional_a and rock_classes")
        keys = [(rock.name.casefold(), rock.direction) for rock in self.rock_classes]
        if len(set(keys)) < len(keys):
            raise ValueError("a rock class has two connectivity factors for one direction")
        return self
