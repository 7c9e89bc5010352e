"""Relaxation of viscous hydrocarbons: BPP theory, and the T1 plateau that is measured instead."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from logcore.model.arrays import FloatArray, require_positive
from logcore.model.units import KELVIN_AT_0_C

# T1 = T2 of oxygen-free alkanes in fast motion, times viscosity over temperature (Lo et al., 2002).
_ALKANE_MS_CP_K = 9.56
# The root second moment of the dipolar coupling within an alkane chain: 20 kHz.
_COUPLING_RAD_MS = 2 * math.pi * 20.0
PLATEAU_MS_PER_MHZ = 3.0 / 2.3


def fast_motion_ms(viscosity_cp: ArrayLike, temperature_c: ArrayLike) -> FloatArray:
    """T1 = T2 of a thin, oxygen-free oil: ``9.56 T / mu`` with T in K and mu in cP.

    >>> round(float(fast_motion_ms(10.0, 26.85)), 1)
    286.8
    """
    kelvin = np.add(temperature_c, KELVIN_AT_0_C)
    require_positive(viscosity_cp=viscosity_cp, temperature_in_kelvin=kelvin)
    return _ALKANE_MS_CP_K * kelvin / np.asarray(viscosity_cp, dtype=np.float64)


def bpp_times_ms(
    viscosity_cp: ArrayLike, temperature_c: ArrayLike, frequency_mhz: ArrayLike
) -> tuple[FloatArray, FloatArray]:
    """T1 and T2 of rigid molecules that tumble (Bloembergen, Purcell and Pound, 1948).

    With ``J(w) = tau / (1 + w^2 tau^2)``: ``1/T1 = K (2 J(w) + 8 J(2w))`` and
    ``1/T2 = K (3 tau + 5 J(w) + 2 J(2w))``. The correlation time tau is proportional to viscosity
    over temperature, scaled to meet :func:`fast_motion_ms`. Real oils leave this curve once
    ``w tau`` nears 1.

    >>> [round(float(time), 1) for time in bpp_times_ms(10.0, 26.85, 2.3)]
    [286.8, 286.8]
    """
    require_positive(frequency_mhz=frequency_mhz)
    strength = _COUPLING_RAD_MS**2 / 3
    tau_ms = 1 / (10 * strength * fast_motion_ms(viscosity_cp, temperature_c))
    turn = 2e3 * math.pi * np.multiply(frequency_mhz, tau_ms)
    single, double = tau_ms / (1 + turn**2), tau_ms / (1 + 4 * turn**2)
    return (
        1 / (strength * (2 * single + 8 * double)),
        1 / (strength * (3 * tau_ms + 5 * single + 2 * double)),
    )


def plateau_t1_ms(frequency_mhz: ArrayLike) -> FloatArray:
    """Where the log-mean T1 of bitumen and polymers levels off: 3 ms at 2.3 MHz (Chen, 2019).

    It is proportional to frequency, and was measured from 2.3 to 400 MHz.

    >>> round(float(plateau_t1_ms(23.0)), 6)
    30.0
    """
    require_positive(frequency_mhz=frequency_mhz)
    return PLATEAU_MS_PER_MHZ * np.asarray(frequency_mhz, dtype=np.float64)
