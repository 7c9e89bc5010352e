"""Isothermal tables of a test fluid's density, viscosity and pseudo-pressure."""

from __future__ import annotations

import functools
import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from logcore.model.arrays import FloatArray, frozen_floats, require_positive
from logcore.model.errors import InputError, suggest
from logcore.model.units import KELVIN_AT_0_C, PA_PER_PSI

if TYPE_CHECKING:
    import pandas as pd

TEST_FLUIDS = ("CO2", "nitrogen", "helium", "methane", "air", "water")
ATMOSPHERE_PSIA = 101325 / PA_PER_PSI
HIGHEST_PSIA = 30_000.0
USUAL_PRESSURES_PSIA = (14.7, 100.0, 250.0, 500.0, 1000.0, 2000.0, 3000.0, 5000.0)
_NAMES = {name.casefold(): name for name in TEST_FLUIDS} | {
    "carbondioxide": "CO2",
    "n2": "nitrogen",
    "he": "helium",
    "ch4": "methane",
    "c1": "methane",
    "h2o": "water",
}
_LOWEST_PSIA = 1e-3
_NODES = 1000


@dataclass(frozen=True, eq=False)
class GasTable:
    """One fluid at one temperature, in order of rising density.

    Below the critical temperature the vapour pressure stands in two rows, saturated vapour and
    saturated liquid, so the jump in density is kept exactly. Values between rows are linear in
    pressure. A pressure outside the table is refused.
    """

    fluid: str
    temperature_c: float
    pressure_psia: FloatArray = field(repr=False)
    density_g_cm3: FloatArray = field(repr=False)
    viscosity_cp: FloatArray = field(repr=False)
    z: FloatArray = field(repr=False)
    compressibility_per_psi: FloatArray = field(repr=False)
    vapour_pressure_psia: float | None = None

    def _inside(self, pressure_psia: ArrayLike) -> FloatArray:
        pressure = np.asarray(pressure_psia, dtype=np.float64)
        low, high = self.pressure_psia[[0, -1]]
        outside = ~((pressure >= 0) & (pressure <= high * (1 + 1e-9)))
        if outside.any():
            raise InputError(
                f"{pressure[outside].flat[0]:g} psia is outside the table for {self.fluid} at "
                f"{self.temperature_c:g} C, which runs from 0 to {high:.0f} psia",
                remedy="Give absolute pressures, and check their unit.",
            )
        return np.clip(pressure, low, high)

    def _at(self, column: FloatArray, pressure_psia: ArrayLike) -> FloatArray:
        return np.interp(self._inside(pressure_psia), self.pressure_psia, column)

    def _integral(self, integrand: FloatArray, pressure_psia: ArrayLike) -> FloatArray:
        nodes, pressure = self.pressure_psia, self._inside(pressure_psia)
        to_node = np.r_[0.0, np.cumsum(np.diff(nodes) * (integrand[1:] + integrand[:-1]) / 2)]
        row = np.searchsorted(nodes, pressure, side="right") - 1
        mean = (integrand[row] + np.interp(pressure, nodes, integrand)) / 2
        return to_node[row] + mean * (pressure - nodes[row])

    def density(self, pressure_psia: ArrayLike) -> FloatArray:
        """Density in g/cm3."""
        return self._at(self.density_g_cm3, pressure_psia)

    def is_liquid(self, pressure_psia: ArrayLike) -> bool:
        """Whether any of the pressures is at or above the vapour pressure."""
        vapour = self.vapour_pressure_psia
        return vapour is not None and bool(np.any(np.asarray(pressure_psia) >= vapour))

    def pseudo_pressure(self, pressure_psia: ArrayLike) -> FloatArray:
        """``m = 2 int p / (mu z) dp`` from vacuum, in psi2/cP (Chen, 2019, eq 5.3)."""
        return self._integral(2 * self.pressure_psia / (self.viscosity_cp * self.z), pressure_psia)

    def flow_potential(self, pressure_psia: ArrayLike, slip_psi: float = 0.0) -> FloatArray:
        """``int (rho / mu) (1 + b / p) dp``, in g/cm3 psi/cP.

        Mass flux is permeability times its gradient. With no Klinkenberg slip ``b`` it is the
        pseudo-pressure times ``M / (2 R T)``.
        """
        mobility = self.density_g_cm3 / self.viscosity_cp
        return self._integral(mobility * (1 + slip_psi / self.pressure_psia), pressure_psia)

    def to_dataframe(self, pressure_psia: ArrayLike | None = None) -> pd.DataFrame:
        """The table's own rows, or a row at each of ``pressure_psia``."""
        import pandas as pd

        names = ("pressure_psia", "density_g_cm3", "viscosity_cp", "z", "compressibility_per_psi")
        columns = {name: getattr(self, name) for name in names}
        if pressure_psia is not None:
            columns = {name: self._at(values, pressure_psia) for name, values in columns.items()}
        pseudo_pressure = self.pseudo_pressure(columns["pressure_psia"])
        return pd.DataFrame({**columns, "pseudo_pressure_psi2_cp": pseudo_pressure})


def fluid_name(fluid: str) -> str:
    """Our spelling of a test fluid's name or formula."""
    name = _NAMES.get("".join(filter(str.isalnum, fluid.casefold().replace("\u2082", "2"))))
    if name is None:
        remedy = f"{suggest(fluid, TEST_FLUIDS)} Steady flow of a liquid takes --viscosity-cp."
        raise InputError(f"the fluid {fluid!r} is not known", remedy=remedy)
    return name


def gas_table(fluid: str, temperature_c: float, max_pressure_psia: float = 5000.0) -> GasTable:
    """Tabulate one of ``TEST_FLUIDS`` from vacuum to ``max_pressure_psia``.

    The equations of state and viscosities are CoolProp's. Valid from 0 to 300 C and up to
    30,000 psia, for a pure fluid that does not adsorb.

    >>> carbon_dioxide = gas_table("CO2", 22.78)
    >>> round(carbon_dioxide.vapour_pressure_psia), carbon_dioxide.density(1792).round(3).item()
    (887, 0.864)
    """
    name = fluid_name(fluid)
    if not 0 <= temperature_c <= 300:
        raise InputError(
            f"a temperature of {temperature_c:g} C is outside 0 to 300 C",
            remedy="Give the test temperature in degrees C.",
        )
    require_positive(max_pressure_psia=max_pressure_psia)
    if max_pressure_psia > HIGHEST_PSIA:
        raise InputError(
            f"a pressure of {max_pressure_psia:g} psia is above the limit of {HIGHEST_PSIA:g}",
            remedy="Check its unit.",
        )
    try:
        return _tabulate(name, float(temperature_c), max(float(max_pressure_psia), 50.0))
    except ValueError as error:
        raise InputError(
            f"{name} has no fluid properties at {temperature_c:g} C up to "
            f"{max_pressure_psia:g} psia ({error})",
            remedy="Check the temperature and the pressures.",
        ) from None


def _gas_densities(low: float, high: float) -> FloatArray:
    """Densities that are geometric near vacuum and evenly spaced above."""
    knee = high / 20
    return np.r_[np.geomspace(low, knee, _NODES)[:-1], np.linspace(knee, high, _NODES)]


@functools.lru_cache(maxsize=16)
def _tabulate(name: str, temperature_c: float, top_psia: float) -> GasTable:
    from CoolProp import CoolProp

    state: Any = CoolProp.AbstractState("HEOS", name.capitalize() if name != "CO2" else name)
    kelvin = temperature_c + KELVIN_AT_0_C

    def density(inputs: int, value: float) -> float:
        state.update(inputs, value, kelvin)
        return float(state.rhomass())

    lowest = _LOWEST_PSIA * PA_PER_PSI * state.molar_mass() / (state.gas_constant() * kelvin)
    vapour_psia = None
    if kelvin < state.T_critical():
        liquid, vapour = density(CoolProp.QT_INPUTS, 0.0), density(CoolProp.QT_INPUTS, 1.0)
        vapour_psia = state.p() / PA_PER_PSI
        top_psia = max(top_psia, 1.1 * vapour_psia)
        top = density(CoolProp.PT_INPUTS, top_psia * PA_PER_PSI)
        gas = _gas_densities(lowest, vapour)
        densities = np.r_[gas, np.linspace(liquid, top, _NODES)]
    else:
        densities = _gas_densities(lowest, density(CoolProp.PT_INPUTS, top_psia * PA_PER_PSI))

    # Stepping in density needs no iteration and stays smooth beside the critical point. Naming
    # a phase only stops CoolProp from treating the two saturated rows as mixtures.
    state.specify_phase(CoolProp.iphase_gas)
    rows = []
    for value in densities:
        state.update(CoolProp.DmassT_INPUTS, value, kelvin)
        compressibility = state.isothermal_compressibility() * PA_PER_PSI
        pressure = state.p() / PA_PER_PSI
        z = state.compressibility_factor()
        rows.append((pressure, value / 1e3, state.viscosity() * 1e3, z, compressibility))
    columns = np.array(rows).T.copy()
    columns[0, -1] = top_psia
    if vapour_psia is not None:
        columns[0, gas.size - 1 : gas.size + 1] = vapour_psia
    p, rho, mu, z, c = (frozen_floats(column, name) for column in columns)
    return GasTable(name, temperature_c, p, rho, mu, z, c, vapour_psia)


def liquid_table(
    viscosity_cp: float, compressibility_per_psi: float = 3e-6, density_g_cm3: float = 1.0
) -> GasTable:
    """A brine or oil of constant viscosity and compressibility: ``rho = rho0 exp(c p)``.

    It has no temperature, z factor or pseudo-pressure, and it never boils.

    >>> float(liquid_table(1.1, 1e-5).density(1000).round(4))
    1.0101
    """
    require_positive(
        viscosity_cp=viscosity_cp,
        compressibility_per_psi=compressibility_per_psi,
        density_g_cm3=density_g_cm3,
    )
    pressure = np.linspace(_LOWEST_PSIA, HIGHEST_PSIA, 3 * _NODES)
    density = density_g_cm3 * np.exp(compressibility_per_psi * pressure)
    viscosity, z, compressibility = (
        np.full(pressure.size, value) for value in (viscosity_cp, math.nan, compressibility_per_psi)
    )
    return GasTable("liquid", math.nan, pressure, density, viscosity, z, compressibility, 0.0)
