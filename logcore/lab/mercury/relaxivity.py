"""The scale between a plug's T2 distribution and its mercury throat sizes."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from logcore.lab.fitting import Estimate, fit_curve
from logcore.lab.mercury.curve import MercuryCurve
from logcore.model.arrays import FloatArray, require_positive
from logcore.model.distribution import Distribution
from logcore.model.errors import InputError, Note

_TRIALS_UM_S = np.geomspace(1e-3, 1e4, 141)


def throat_radius_um(t2_ms: ArrayLike, relaxivity_um_s: float) -> FloatArray:
    """``r = 2 rho T2`` for tubes, from ``V/S = rho T2`` (Arawole, 2015, eq 3-3).

    Holds in fast diffusion, for water-filled pores whose T2 is well below the bulk water's.

    >>> float(throat_radius_um(100.0, 25.0))
    5.0
    """
    return 2e-3 * relaxivity_um_s * np.asarray(t2_ms, dtype=np.float64)


def median_relaxivity_um_s(r50_um: ArrayLike, t2lm_ms: ArrayLike) -> FloatArray:
    """``R50 / (2 T2LM)``: the effective relaxivity where only the two averages are known.

    >>> round(float(median_relaxivity_um_s(6.02, 86.9)), 1)
    34.6
    """
    return np.asarray(r50_um) / throat_radius_um(t2lm_ms, 1.0)


def share_above(t2: Distribution, t2_ms: ArrayLike) -> FloatArray:
    """The share of one distribution's porosity at longer T2 than each of ``t2_ms``."""
    below = np.r_[0.0, np.cumsum(t2.amplitude.clip(0))]
    return 1 - np.interp(np.log(np.asarray(t2_ms)), np.log(t2.bin_edges), below / below[-1])


@dataclass(frozen=True, eq=False)
class ThroatMatch:
    """``scatter_decades`` is how far the scale wanders across the curve; ``rms`` is in saturation.

    ``pressure_psia`` and ``nmr_saturation`` are the mercury curve that the T2 distribution gives.
    """

    relaxivity_um_s: Estimate
    scatter_decades: float
    rms: float
    pressure_psia: FloatArray = field(repr=False)
    nmr_saturation: FloatArray = field(repr=False)
    notes: tuple[Note, ...] = ()


def match_throats(curve: MercuryCurve, t2: Distribution, psi_um: float) -> ThroatMatch:
    """The effective relaxivity (um/s) that lays a water-saturated plug's T2 over its throats.

    Both are summed from the large end as shares of pore volume, and the squared gap between
    them is least. ``psi_um`` is Washburn's constant. The result is the true relaxivity times the
    ratio of throat to pore body, so it holds for one rock type.

    >>> from logcore.lab.mercury.curve import mercury_curve
    >>> t2 = Distribution([1, 10, 100, 1000], [1, 3, 4, 2])
    >>> pressure = np.geomspace(0.3, 6e4, 90)
    >>> curve = mercury_curve(pressure, share_above(t2, 107.8 / pressure / (2e-3 * 30)))
    >>> round(match_throats(curve, t2, 107.8).relaxivity_um_s.value, 3)
    30.0
    """
    require_positive(psi_um=psi_um)
    if t2.amplitude.ndim != 1 or t2.quantity != "t2_ms" or not t2.total > 0:
        raise InputError("the match needs one plug's T2 distribution, with signal in it")
    t2_at_unit_relaxivity = psi_um / curve.pressure_psia / throat_radius_um(1.0, 1.0)

    def gap(values: FloatArray) -> FloatArray:
        return share_above(t2, t2_at_unit_relaxivity / math.exp(values[0])) - curve.saturation

    trials = np.log(_TRIALS_UM_S)[:, None]
    best = min(trials, key=lambda trial: float(np.square(gap(trial)).sum()))
    fit = fit_curve(gap, best, (trials[0], trials[-1])).widened_for_runs()
    relaxivity = fit[0].exp()

    pressure = psi_um / throat_radius_um(t2.bin_edges[::-1], relaxivity.value)
    saturation = share_above(t2, t2.bin_edges[::-1])
    levels = np.linspace(0.05, 0.95, 19) * min(curve.saturation[-1], 1.0)
    shifts = np.interp(levels, saturation, np.log10(pressure)) - np.log10(curve.pressure_at(levels))
    scatter = float(np.sqrt(np.nanmean(shifts**2)))
    notes = []
    if scatter > 0.25:
        text = (
            f"T2 and the throat sizes differ in shape, by {scatter:.2g} decades: one relaxivity "
            "ties them poorly. Vugs, coupled pores and bulk relaxation all do this."
        )
        notes.append(Note("warning", text))
    return ThroatMatch(relaxivity, scatter, fit.rms, pressure, saturation, tuple(notes))
