"""What NMR needs to know of brine and the n-alkanes at a temperature and pressure."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

from logcore.model.core import FLUIDS
from logcore.model.errors import InputError, suggest
from logcore.model.units import KELVIN_AT_0_C, PA_PER_PSI
from logcore.physics.fluid_table import (
    PRESSURE_RANGE_PSIA,
    TEMPERATURE_RANGE_C,
    coolprop_state,
    tabled_state,
)

Phase = Literal["liquid", "vapour", "supercritical"]


class _Molecule(NamedTuple):
    molar_mass_g_mol: float
    protons: int
    critical_c: float
    critical_psia: float
    critical_g_cm3: float


_MOLECULES = {
    "water": _Molecule(18.015, 2, 373.95, 3200.1, 0.322),
    "C1": _Molecule(16.043, 4, -82.59, 667.1, 0.163),
    "C2": _Molecule(30.069, 6, 32.17, 706.7, 0.206),
    "C3": _Molecule(44.096, 8, 96.74, 616.6, 0.220),
    "C4": _Molecule(58.122, 10, 151.98, 550.6, 0.228),
    "C5": _Molecule(72.149, 12, 196.55, 488.4, 0.232),
    "C10": _Molecule(142.282, 22, 344.55, 305.0, 0.233),
}
# CoolProp's liquid n-pentane is too thin by this much, against handbooks and Chen's Table 2.2.
_PENTANE_VISCOSITY_FACTOR = 1.24


@dataclass(frozen=True)
class FluidProperties:
    """One pure fluid in bulk. ``bulk_t1_ms`` is also its bulk T2, and is for no oxygen."""

    fluid: str
    temperature_c: float
    pressure_psia: float
    phase: Phase
    density_g_cm3: float
    hydrogen_index: float
    viscosity_cp: float
    d0_um2_ms: float
    bulk_t1_ms: float
    molar_mass_g_mol: float


@lru_cache(maxsize=4096)
def fluid_properties(
    fluid: str, temperature_c: float, pressure_psia: float, salinity_ppm: float = 0.0
) -> FluidProperties:
    """Bulk properties of ``water`` (brine), ``C1`` to ``C5`` or ``C10``.

    Density and viscosity are CoolProp's, and brine follows Batzle and Wang (1992). As in Chen
    (2019), the hydrogen index is the proton density over that of pure water at the same
    conditions. With T in K, viscosity mu in cP and density rho in g/cm3, D0 in um2/ms is

    - water: 6.87e-3 T/mu, the Stokes-Einstein law through 2.30 at 25 C;
    - methane: 0.0925 T^0.9 exp(-1.25 rho)/rho, a gas law through Chen's two measured values;
    - other alkanes: 4.69e-3 T/mu (Lo et al., 2002), giving way to kinetic theory in a vapour.

    Valid from 1 to 251 C and 10 to 30,000 psia, where water is liquid.

    >>> methane = fluid_properties("C1", 68.0, 2755.0)
    >>> methane.phase, round(methane.hydrogen_index, 2), round(methane.d0_um2_ms, -1)
    ('supercritical', 0.27, 130.0)
    """
    if fluid not in FLUIDS:
        raise InputError(f"fluid {fluid!r} is not known", remedy=suggest(fluid, FLUIDS))
    _require_within("temperature_c", temperature_c, *TEMPERATURE_RANGE_C)
    _require_within("pressure_psia", pressure_psia, *PRESSURE_RANGE_PSIA)
    _require_within("salinity_ppm", salinity_ppm, 0.0, 300_000.0)
    molecule, water = _MOLECULES[fluid], _MOLECULES["water"]
    water_g_cm3, _ = _state("water", temperature_c, pressure_psia)
    if water_g_cm3 < water.critical_g_cm3:
        raise InputError(
            f"water boils at {temperature_c:g} C and {pressure_psia:g} psia",
            remedy="Give the temperature in degrees C and the pressure in psia.",
        )
    density, viscosity = _state(fluid, temperature_c, pressure_psia)
    phase = _phase(molecule, temperature_c, pressure_psia, density)
    salt = salinity_ppm * 1e-6 if fluid == "water" else 0.0
    if salt:
        density += _salt_density_g_cm3(salt, temperature_c, pressure_psia)
        viscosity *= _brine_viscosity_cp(salt, temperature_c) / _brine_viscosity_cp(
            0, temperature_c
        )
    if fluid == "C5":
        viscosity *= _PENTANE_VISCOSITY_FACTOR ** _liquid_likeness(molecule, density)
    protons = density * (1 - salt) * molecule.protons / molecule.molar_mass_g_mol
    kelvin = temperature_c + KELVIN_AT_0_C
    return FluidProperties(
        fluid,
        temperature_c,
        pressure_psia,
        phase,
        density,
        protons / (water_g_cm3 * water.protons / water.molar_mass_g_mol),
        viscosity,
        _diffusivity_um2_ms(fluid, kelvin, density, viscosity),
        _bulk_t1_ms(fluid, kelvin, density, viscosity),
        molecule.molar_mass_g_mol,
    )


def _require_within(name: str, value: float, low: float, high: float) -> None:
    if not low <= value <= high:
        raise InputError(
            f"{name} is {value:g}, and fluid properties are known from {low:g} to {high:g}",
            remedy="Check its unit, and any gradient.",
        )


def _state(fluid: str, temperature_c: float, pressure_psia: float) -> tuple[float, float]:
    conditions = (fluid, temperature_c, pressure_psia)
    density, viscosity = tabled_state(*conditions) or coolprop_state(*conditions)
    if not (density > 0 and viscosity > 0):
        raise InputError(
            f"{fluid} is not one fluid phase at {temperature_c:g} C and {pressure_psia:g} psia",
            remedy="Check the temperature and the pressure.",
        )
    return density, viscosity


def _phase(molecule: _Molecule, temperature_c: float, psia: float, g_cm3: float) -> Phase:
    if temperature_c > molecule.critical_c:
        return "supercritical" if psia > molecule.critical_psia else "vapour"
    return "liquid" if g_cm3 > molecule.critical_g_cm3 else "vapour"


def _liquid_likeness(molecule: _Molecule, density_g_cm3: float) -> float:
    """0 for a thin gas, rising to 1 a little above the critical density."""
    return min(max(density_g_cm3 / molecule.critical_g_cm3 - 0.2, 0.0), 1.0)


def _salt_density_g_cm3(salt: float, celsius: float, psia: float) -> float:
    mpa = psia * PA_PER_PSI * 1e-6
    warming = celsius * (80 + 3 * celsius - 3300 * salt - 13 * mpa + 47 * mpa * salt)
    return salt * (0.668 + 0.44 * salt + 1e-6 * (300 * mpa - 2400 * mpa * salt + warming))


def _brine_viscosity_cp(salt: float, celsius: float) -> float:
    decay = (0.42 * (salt**0.8 - 0.17) ** 2 + 0.045) * celsius**0.8
    return 0.1 + 0.333 * salt + (1.65 + 91.9 * salt**3) * math.exp(-decay)


def _diffusivity_um2_ms(fluid: str, kelvin: float, g_cm3: float, cp: float) -> float:
    if fluid == "water":
        return 6.87e-3 * kelvin / cp
    if fluid == "C1":
        return 0.0925 * kelvin**0.9 * math.exp(-1.25 * g_cm3) / g_cm3
    liquid, gas = 4.69e-3 * kelvin / cp, 1.33e3 * cp / g_cm3
    likeness = _liquid_likeness(_MOLECULES[fluid], g_cm3)
    return liquid**likeness * gas ** (1 - likeness)


def _bulk_t1_ms(fluid: str, kelvin: float, g_cm3: float, cp: float) -> float:
    """Spin rotation for methane, T/mu laws for the rest (Lo et al., 2002, for the alkanes)."""
    if fluid == "C1":
        return 1.57e8 * g_cm3 / kelvin**1.5
    # Spin rotation, which the T/mu law leaves out, holds the light alkanes under about 20 s.
    return min((9.3 if fluid == "water" else 9.56) * kelvin / cp, 20_000.0)
