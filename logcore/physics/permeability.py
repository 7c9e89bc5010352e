"""Permeability from NMR porosity and T2. Porosities are fractions; a null input gives a null."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from logcore.model.arrays import FloatArray, require_fraction, require_positive
from logcore.model.distribution import Distribution
from logcore.model.units import UM2_PER_MD

# Density times gravity over viscosity, for fresh water at 20 C, in 1/(m s).
_WATER_FLUIDITY = 998.2 * 9.80665 / 1.0016e-3


def _not_negative(values: ArrayLike) -> FloatArray:
    """Noise can take a log's volume below zero, where an even power would turn it into flow."""
    return np.maximum(np.asarray(values, dtype=np.float64), 0.0)


def sdr_md(
    porosity: ArrayLike,
    t2lm_ms: ArrayLike,
    a: float = 4.0,
    porosity_exponent: float = 4.0,
    t2_exponent: float = 2.0,
) -> FloatArray:
    """SDR permeability in mD: ``a phi^4 T2LM^2`` (Kenyon et al., 1988).

    Holds for water-filled rock in fast diffusion; hydrocarbon moves T2LM and so the answer.
    Rock with no porosity has no T2LM, and no permeability.

    >>> round(float(sdr_md(0.2, 100.0)), 6)
    64.0
    """
    require_positive(a=a)
    porosity = _not_negative(porosity)
    with np.errstate(divide="ignore", invalid="ignore"):
        permeability = a * porosity**porosity_exponent * _not_negative(t2lm_ms) ** t2_exponent
    return np.where(porosity == 0, 0.0, permeability)


def relaxivity_sdr_md(
    porosity: ArrayLike, t2lm_ms: ArrayLike, relaxivity_um_s: ArrayLike, a: float
) -> FloatArray:
    """SDR on pore size, in mD: ``a phi^4 (rho T2LM)^2`` with ``rho T2LM`` in um (Trevizan, 2017).

    For rocks whose relaxivity varies and is known, as in carbonates.

    >>> round(float(relaxivity_sdr_md(0.2, 100.0, 10.0, a=4e4)), 6)
    64.0
    """
    return sdr_md(porosity, _not_negative(relaxivity_um_s) * _not_negative(t2lm_ms) / 1e3, a)


def coates_md(
    porosity: ArrayLike,
    free: ArrayLike,
    bound: ArrayLike,
    c: float = 10.0,
    porosity_exponent: float = 4.0,
    ratio_exponent: float = 2.0,
    min_bound: float = 0.02,
) -> FloatArray:
    """Timur-Coates permeability in mD: ``(100 phi / c)^4 (free / bound)^2`` (Coates et al., 1991).

    ``bound`` includes clay-bound water, and is held at ``min_bound`` or more so that noise in
    clean rock cannot divide by zero. The cutoff that split the two must suit the rock.

    >>> round(float(coates_md(0.2, free=0.15, bound=0.05)), 6)
    144.0
    """
    require_positive(c=c, min_bound=min_bound)
    ratio = _not_negative(free) / np.maximum(bound, min_bound)
    return (100 * _not_negative(porosity) / c) ** porosity_exponent * ratio**ratio_exponent


def connected_coates_md(
    porosity: ArrayLike,
    free: ArrayLike,
    bound: ArrayLike,
    connected_share: float,
    c: float = 10.0,
    min_bound: float = 0.02,
) -> FloatArray:
    """Coates permeability in mD with unconnected vugs counted as bound (Chen et al., 2008).

    ``(100 phi / c)^4 (p free / (bound + (1 - p) free))^2``, p being ``connected_share``.

    >>> round(float(connected_coates_md(0.2, free=0.15, bound=0.05, connected_share=0.5)), 6)
    5.76
    """
    require_fraction(connected_share=connected_share)
    free = _not_negative(free)
    isolated = (1 - connected_share) * free
    return coates_md(porosity, free - isolated, np.add(bound, isolated), c, min_bound=min_bound)


def without_vugs(distribution: Distribution, vug_cutoff_ms: float = 750.0) -> Distribution:
    """The part of a T2 distribution below the vug cutoff."""
    kept = distribution.amplitude * distribution.share_below(vug_cutoff_ms)
    return Distribution(distribution.axis, kept, edges=distribution.edges)


def chang_md(distribution: Distribution, a: float, vug_cutoff_ms: float = 750.0) -> FloatArray:
    """SDR permeability in mD from the pores below the vug cutoff alone (Chang et al., 1997).

    For carbonates whose vugs do not touch.

    >>> round(float(chang_md(Distribution([100.0, 300.0, 2000.0], [0.2, 0.0, 0.1]), a=4.0)), 6)
    64.0
    """
    matrix = without_vugs(distribution, vug_cutoff_ms)
    return sdr_md(matrix.total, matrix.log_mean, a)


def hydraulic_conductivity_m_s(permeability_md: ArrayLike) -> FloatArray:
    """Hydraulic conductivity ``k rho g / mu`` in m/s, for fresh water at 20 C.

    >>> f"{float(hydraulic_conductivity_m_s(1000.0)):.3g}"
    '9.65e-06'
    """
    return np.asarray(permeability_md, dtype=np.float64) * UM2_PER_MD * 1e-12 * _WATER_FLUIDITY
