"""Restricted diffusion as a function of T2, which is what reveals relaxivity (Trevizan, 2017).

T2 measures ``rho S/V`` and restriction measures ``S/V``. Times here are surface times, and the
fluid is the one that wets the rock.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from logcore.model.arrays import FloatArray, require_positive
from logcore.model.errors import InputError
from logcore.physics.restricted_diffusion import SHORT_TIME_COEFFICIENT


def crossover_t2_ms(
    d0_um2_ms: ArrayLike, diffusion_time_ms: ArrayLike, relaxivity_um_s: ArrayLike
) -> FloatArray:
    """``T2c = sqrt(D0 Delta) / rho``: the T2 of a pore that spins cross in the diffusion time.

    >>> round(float(crossover_t2_ms(2.3, 5.0, 5.0)), 3)
    678.233
    """
    return 1e3 * np.sqrt(np.multiply(d0_um2_ms, diffusion_time_ms)) / np.asarray(relaxivity_um_s)


def restricted_ratio(
    t2_ms: ArrayLike,
    crossover_ms: ArrayLike,
    tortuosity: float | None = None,
    heterogeneity_term: ArrayLike = 0.0,
) -> FloatArray:
    """D/D0 in pores of this T2, with ``y = 4/(9 sqrt(pi)) T2c / T2``.

    With no ``tortuosity`` it is the short-time law ``1 - y`` (Mitra et al., 1993), which holds
    above T2c and is clipped at zero. With one (formation factor times porosity) it is the Pade
    form ``1 - b y / (b + y)``, ``b = 1 - 1/tortuosity``, which holds at every T2;
    ``heterogeneity_term`` is the diffusion time over the heterogeneity time.

    >>> restricted_ratio([10.0, 100.0, 1000.0], 678.233, tortuosity=10.0).round(4).tolist()
    [0.1452, 0.4115, 0.857]
    """
    y = SHORT_TIME_COEFFICIENT * np.divide(crossover_ms, t2_ms)
    if tortuosity is None:
        return np.maximum(1 - y, 0.0)
    if not tortuosity > 1:
        raise InputError(
            f"a tortuosity of {tortuosity:g} allows no restriction",
            remedy="Give formation factor times porosity, which is above 1.",
        )
    drop = 1 - 1 / tortuosity
    y = y + drop * np.asarray(heterogeneity_term)
    return 1 - drop * y / (drop + y)


def bridged_ratio(
    t2_ms: ArrayLike, crossover_ms: float, smallest_ms: float = 1.0, floor: float = 0.01
) -> FloatArray:
    """D/D0 for making test data: the short-time law above T2c, and a smooth fall to ``floor``.

    Below T2c, ``ln(D/D0) = ln(floor) + A x^2 + B x^3`` with ``x = ln(T2 / smallest_ms)``; A and B
    match the law's value and slope at T2c.

    >>> bridged_ratio([10.0, 100.0, 1000.0], 678.233).round(6).tolist()
    [0.028833, 0.221733, 0.829932]
    """
    require_positive(smallest_ms=smallest_ms, floor=floor)
    if not crossover_ms > smallest_ms:
        raise InputError(f"T2c ({crossover_ms:g} ms) must be above {smallest_ms:g} ms")
    span = math.log(crossover_ms / smallest_ms)
    rise = math.log((1 - SHORT_TIME_COEFFICIENT) / floor)
    slope = SHORT_TIME_COEFFICIENT / (1 - SHORT_TIME_COEFFICIENT)
    a, b = 3 * rise / span**2 - slope / span, slope / span**2 - 2 * rise / span**3
    x = np.clip(np.log(np.divide(t2_ms, smallest_ms)), 0.0, span)
    bridge = floor * np.exp(a * x**2 + b * x**3)
    return np.where(x < span, bridge, restricted_ratio(t2_ms, crossover_ms))


def rms_diffusion_time_ms(long_spacings_ms: ArrayLike) -> float:
    """The one diffusion time that stands for a set of editing trains: the rms of TD/2.

    >>> round(rms_diffusion_time_ms(np.geomspace(0.6, 15.0, 10)), 5)
    3.31664
    """
    require_positive(long_spacings_ms=long_spacings_ms)
    return float(np.sqrt(np.mean(np.square(long_spacings_ms))) / 2)
