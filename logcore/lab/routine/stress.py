"""How a plug's porosity and permeability fall with net stress."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from logcore.lab.fitting import Estimate, Line, fit_line
from logcore.model.arrays import FloatArray, require_fraction, require_positive
from logcore.model.errors import InputError, Note

# Three readings can fall on a line by chance, so none is trusted beyond these relative errors.
_POROSITY_ERROR = 0.003
_PERMEABILITY_ERROR = 0.01


@dataclass(frozen=True, eq=False)
class StressLaw:
    """A property against stress, as ``exp(-modulus stress)`` and as ``stress^-exponent``."""

    exponential: Line = field(repr=False)
    power: Line | None = field(repr=False)
    stress_psi: FloatArray = field(repr=False)
    measured: FloatArray = field(repr=False)

    @property
    def form(self) -> Literal["exponential", "power"]:
        """The one that fits better; the exponential where two points cannot tell."""
        better = self.power and self.power.scatter < self.exponential.scatter - 1e-12
        return "power" if better else "exponential"

    @property
    def modulus_per_psi(self) -> Estimate:
        return self.exponential.slope.scaled(-1)

    @property
    def exponent(self) -> Estimate:
        return self.power.slope.scaled(-1) if self.power else Estimate(math.nan)

    def at(self, stress_psi: float) -> Estimate:
        line, x = self.exponential, stress_psi
        if self.power and self.form == "power":
            line, x = self.power, math.log(stress_psi)
        return line.fit.derived(lambda values: values[0] * x + values[1]).exp()


def _law(stress_psi: FloatArray, values: ArrayLike | None, error: float) -> StressLaw | None:
    measured = np.asarray(math.nan if values is None else values, dtype=np.float64)
    known = np.isfinite(stress_psi + measured)
    if np.unique(stress_psi[known]).size < 2:
        return None
    stress, measured = stress_psi[known], measured[known]
    require_positive(**{"each porosity and permeability": measured})
    power = fit_line(np.log(stress), np.log(measured), sd=error) if stress.min() > 0 else None
    return StressLaw(fit_line(stress, np.log(measured), sd=error), power, stress, measured)


@dataclass(frozen=True, eq=False)
class StressDependence:
    """One plug. A law is None where it was measured at fewer than two stresses."""

    compressibility_per_psi: Estimate
    porosity: StressLaw | None = field(repr=False)
    permeability: StressLaw | None = field(repr=False)
    at_psi: float | None = None
    notes: tuple[Note, ...] = ()

    def summary(self) -> dict[str, Any]:
        none, k = Estimate(math.nan), self.permeability
        summary: dict[str, Any] = {
            **self.compressibility_per_psi.named("compressibility_per_psi"),
            **(k.modulus_per_psi if k else none).named("k_modulus_per_psi"),
            **(k.exponent if k else none).named("k_exponent"),
            "k_law": k.form if k else None,
        }
        if self.at_psi is not None:
            for name, law in (("porosity", self.porosity), ("k_md", k)):
                summary |= (law.at(self.at_psi) if law else none).named(name)
        return summary


def fit_stress(
    stress_psi: ArrayLike,
    porosity: ArrayLike | None = None,
    permeability_md: ArrayLike | None = None,
    *,
    at_psi: float | None = None,
) -> StressDependence:
    """Fit one plug's porosity (a fraction) and permeability against net stress.

    Pore compressibility is ``-d ln(phi / (1 - phi)) / d stress``, for rigid grains. With
    ``at_psi``, the better law gives both at that stress. Holds for one loading, within the
    measured stresses.

    >>> result = fit_stress([1000, 2000, 3000], permeability_md=[8.0, 4.0, 2.0], at_psi=2500)
    >>> round(result.summary()["k_md"], 3), result.permeability.form
    (2.828, 'exponential')
    """
    stress = np.asarray(stress_psi, dtype=np.float64)
    require_positive(at_psi=at_psi)
    if (stress < 0).any():
        raise InputError("a net stress is negative", remedy="Give confining less pore pressure.")
    pores = _law(stress, porosity, _POROSITY_ERROR)
    flow = _law(stress, permeability_md, _PERMEABILITY_ERROR)
    compressibility = Estimate(math.nan)
    if pores:
        require_fraction(porosity=pores.measured)
        void_ratio = pores.measured / (1 - pores.measured)
        line = fit_line(pores.stress_psi, np.log(void_ratio), sd=_POROSITY_ERROR)
        compressibility = line.slope.scaled(-1)
    doubts = []
    for name, law in (("porosity", pores), ("permeability", flow)):
        if law and law.modulus_per_psi.value < 0:
            doubts.append(f"{name} rises with stress; check for a leak or a crack.")
        if law and at_psi and not law.stress_psi.min() <= at_psi <= law.stress_psi.max():
            doubts.append(f"{name} at {at_psi:g} psi lies outside the measured stresses.")
    if not (pores or flow):
        doubts.append("it was measured at fewer than two stresses.")
    notes = tuple(Note("warning", text) for text in doubts)
    return StressDependence(compressibility, pores, flow, at_psi, notes)
