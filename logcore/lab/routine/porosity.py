"""A plug's porosity from gas expansion, from its densities and from its NMR signal."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from logcore.lab.fitting import Estimate, propagate
from logcore.model.arrays import FloatArray, require_positive
from logcore.model.distribution import Distribution
from logcore.model.errors import InputError, Note

CLAY_CUTOFF_MS = 2.8
_MOST_POROUS = 0.5


@dataclass(frozen=True)
class Porosimeter:
    """Two empty volumes, the one that is charged first, and the errors of a reading.

    ``pressure_error`` is a share of the first pressure, and ``bulk_error`` of the bulk volume.
    """

    chamber_ml: float
    reference_ml: float
    charged: Literal["chamber", "reference"] = "chamber"
    pressure_error: float = 2e-4
    bulk_error: float = 3e-3

    def __post_init__(self) -> None:
        require_positive(chamber_ml=self.chamber_ml, reference_ml=self.reference_ml)
        if self.charged not in ("chamber", "reference"):
            raise InputError("the charged volume must be 'chamber' or 'reference'")
        if not (0 <= self.pressure_error < 1 and 0 <= self.bulk_error < 1):
            raise InputError("the errors must be fractions from 0 to 1")

    def grain_volume_ml(self, first: float, second: float) -> float:
        """``V1 - V2 P2 / (P1 - P2)`` (Trevizan, 2017, eq 2.2), or its mirror image."""
        ratio = second / (first - second)
        return self.chamber_ml - self.reference_ml * (
            ratio if self.charged == "chamber" else 1 / ratio
        )


@dataclass(frozen=True)
class BoylePorosity:
    grain_volume_ml: Estimate
    bulk_volume_ml: float
    porosity: Estimate
    grain_density_g_cm3: Estimate
    notes: tuple[Note, ...] = ()

    def summary(self) -> dict[str, Any]:
        return {
            **self.porosity.named("porosity"),
            **self.grain_volume_ml.named("grain_volume_ml"),
            "bulk_volume_ml": self.bulk_volume_ml,
            **self.grain_density_g_cm3.named("grain_density_g_cm3"),
        }


def boyle_porosity(
    first: float, second: float, bulk_volume_ml: float, cell: Porosimeter, dry_g: float = math.nan
) -> BoylePorosity:
    """Connected porosity from the pressures before and after the gas expands.

    The pressures are in any one unit, counted from that of the volume which was not charged:
    absolute if it was evacuated, gauge if it was vented. Holds for an ideal gas at one temperature.

    >>> print(boyle_porosity(100, 60, 25.0, Porosimeter(50.0, 20.0)).porosity)
    0.2 +- 0.0027
    """
    require_positive(bulk_volume_ml=bulk_volume_ml, dry_mass_g=None if math.isnan(dry_g) else dry_g)
    if not 0 < second < first < math.inf:
        raise InputError(
            f"the pressure must fall on expansion and stay above zero, not go from {first:g} to "
            f"{second:g}",
            remedy="Check the order of the two columns.",
        )
    variance = (cell.pressure_error * first) ** 2
    grains = propagate(lambda both: cell.grain_volume_ml(*both), [first, second], [variance] * 2)
    if not 0 < grains.value < bulk_volume_ml <= cell.chamber_ml:
        raise InputError(
            f"{grains.value:.4g} mL of grains in a plug of {bulk_volume_ml:.4g} mL, in a chamber "
            f"of {cell.chamber_ml:g} mL, is not possible",
            remedy="Check the volumes, and which of the two was charged first.",
        )
    solid = grains.scaled(1 / bulk_volume_ml)
    porosity = Estimate(1 - solid.value, math.hypot(solid.sd, cell.bulk_error * solid.value))
    density = grains.scaled(dry_g / grains.value**2)
    notes = []
    if porosity.value > _MOST_POROUS or density.value < 2.0 or density.value > 3.5:
        text = "few rocks have this porosity or grain density; check the volumes and --charged."
        notes.append(Note("warning", text))
    return BoylePorosity(grains, bulk_volume_ml, porosity, density, tuple(notes))


def porosity_from_densities(bulk_g_cm3: ArrayLike, grain_g_cm3: ArrayLike) -> FloatArray:
    """``1 - bulk / grain`` for a dry plug, as a mercury porosimeter reports it.

    >>> round(float(porosity_from_densities(2.109, 2.637)), 3)
    0.2
    """
    require_positive(bulk_g_cm3=bulk_g_cm3, grain_g_cm3=grain_g_cm3)
    porosity = 1 - np.asarray(bulk_g_cm3, dtype=np.float64) / np.asarray(grain_g_cm3)
    if (porosity < 0).any():
        raise InputError("a dry bulk density is above its grain density", remedy="Check the two.")
    return porosity


def nmr_fluid_volume_ml(
    amplitude: ArrayLike, ml_per_unit: float, scans: int = 1, gain: float = 1.0
) -> FloatArray:
    """``V = amplitude x calibration / (scans x gain)`` (Arawole, 2015, eq 3-4).

    The gain is a linear factor, not decibels. Holds for a hydrogen index of 1 and full
    polarisation.

    >>> float(nmr_fluid_volume_ml(6400.0, 0.05, scans=16, gain=4.0))
    5.0
    """
    require_positive(ml_per_unit=ml_per_unit, scans=scans, gain=gain)
    return np.asarray(amplitude, dtype=np.float64) * ml_per_unit / (scans * gain)


@dataclass(frozen=True)
class NmrPorosity:
    """Fractions of bulk volume."""

    total: float
    clay_bound: float
    effective: float
    t2lm_ms: float


def nmr_porosity(
    t2_ml: Distribution, bulk_volume_ml: float, clay_cutoff_ms: float = CLAY_CUTOFF_MS
) -> NmrPorosity:
    """Total, clay-bound and effective porosity of a brine-saturated plug (Arawole, 2015, eq 3-5).

    The amplitudes of ``t2_ml`` are in mL. The log mean counts the clay-bound bins.

    >>> result = nmr_porosity(Distribution([0.1, 1, 2, 100], [0, 2.5, 0, 2.5]), 25.0)
    >>> round(result.total, 6), round(result.clay_bound, 6), round(result.t2lm_ms, 6)
    (0.2, 0.1, 10.0)
    """
    require_positive(bulk_volume_ml=bulk_volume_ml)
    total = float(t2_ml.total) / bulk_volume_ml
    if not 0 < total <= 1:
        raise InputError(
            f"the signal is {total:.3g} of the plug's volume", remedy="Check the calibration."
        )
    clay_bound = float(t2_ml.below(clay_cutoff_ms)) / bulk_volume_ml
    return NmrPorosity(total, clay_bound, total - clay_bound, float(t2_ml.log_mean))


def first_echo_share(t2: Distribution, echo_spacing_ms: float) -> FloatArray:
    """``sum f exp(-TE / T2) / sum f``: what is left of the signal at the first echo.

    It shows how much a longer echo spacing hides (Arawole, 2015, Table 4-10), with no gradient.

    >>> round(float(first_echo_share(Distribution([0.2, 200], [1, 1]), 0.2)), 3)
    0.683
    """
    require_positive(echo_spacing_ms=echo_spacing_ms)
    return t2.amplitude @ np.exp(-echo_spacing_ms / t2.axis) / t2.total


def single_scan_snr(snr: ArrayLike, volume_ml: ArrayLike, scans: ArrayLike) -> FloatArray:
    """``SNR / (V sqrt(scans))``: a constant of the instrument if noise averages as it should.

    >>> round(float(single_scan_snr(220.18, 4.248, 80)), 2)
    5.79
    """
    require_positive(snr=snr, volume_ml=volume_ml, scans=scans)
    return np.asarray(snr) / (np.asarray(volume_ml) * np.sqrt(scans))
