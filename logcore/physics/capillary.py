"""Capillary pressure: throat radius, height above free water, and the mercury correlations."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from logcore.model.arrays import FloatArray, require_positive
from logcore.model.errors import InputError
from logcore.model.units import PA_PER_PSI

MERCURY_TENSION_DYN_CM = 485.0
MERCURY_ANGLE_DEG = 140.0
_GRAVITY_M_S2 = 9.80665


def washburn_psi_um(
    tension_dyn_cm: float = MERCURY_TENSION_DYN_CM, angle_deg: float = MERCURY_ANGLE_DEG
) -> float:
    """``Pc r = 2 gamma |cos theta|`` for a cylindrical throat, in psi um (Arawole, 2015, eq 3-1).

    >>> round(washburn_psi_um(), 3)
    107.772
    """
    require_positive(tension_dyn_cm=tension_dyn_cm)
    if not (0 <= angle_deg <= 180 and abs(angle_deg - 90) >= 1):
        raise InputError(
            f"a contact angle of {angle_deg:g} degrees gives no capillary pressure",
            remedy="Give one from 0 to 180 that is not 90.",
        )
    return 2e3 * tension_dyn_cm * abs(math.cos(math.radians(angle_deg))) / PA_PER_PSI


def buoyancy_psi(height_m: ArrayLike, density_difference_g_cm3: float) -> FloatArray:
    """``Pc = (rho_w - rho_hc) g h`` above the free-water level, and zero below it.

    >>> round(float(buoyancy_psi(0.3048, 1.0)), 4)
    0.4335
    """
    require_positive(density_difference_g_cm3=density_difference_g_cm3)
    return np.maximum(height_m, 0.0) * 1e3 * density_difference_g_cm3 * _GRAVITY_M_S2 / PA_PER_PSI


def thomeer_volume(
    pressure_psia: ArrayLike, displacement_psia: float, geometry: float, volume: float
) -> FloatArray:
    """Thomeer's (1960) hyperbola ``volume exp(-G / log10(Pc / Pd))``, which is zero below ``Pd``.

    >>> thomeer_volume([5.0, 100.0], 10.0, 0.5, 0.2).round(4).tolist()
    [0.0, 0.1213]
    """
    decades = np.log10(np.maximum(np.asarray(pressure_psia) / displacement_psia, 1.0))
    return volume * np.exp(-geometry / np.maximum(decades, 1e-12))


def swanson_air_md(apex_percent_psi: ArrayLike) -> FloatArray:
    """Air permeability ``399 A^1.691`` in mD (Swanson, 1981; Arawole, 2015, eq 3-2).

    ``A`` is the largest ratio of mercury, in percent of bulk volume, to its pressure in psia.
    An empirical fit to clean sandstones and carbonates; not valid below 0.01 mD.

    >>> round(float(swanson_air_md(0.5624)), 1)
    150.8
    """
    return 399 * np.power(apex_percent_psi, 1.691)


def swanson_brine_md(apex_percent_psi: ArrayLike) -> FloatArray:
    """Brine permeability ``431 A^2.109`` in mD, as Arawole (2015, eq 3-2a) prints it.

    >>> round(float(swanson_brine_md(0.5624)))
    128
    """
    return 431 * np.power(apex_percent_psi, 2.109)
