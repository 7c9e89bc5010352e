"""Write the synthetic tables in this folder: ``python sample_data/core_flow/make.py``."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd

from logcore.lab.darcy import Cylinder
from logcore.lab.transient.experiment import TransientTest
from logcore.lab.transient.simulator import simulate_transient
from logcore.physics.capillary import thomeer_volume, washburn_psi_um
from logcore.physics.real_gas import gas_table

FOLDER = Path(__file__).parent
random = np.random.default_rng(5)


def save(name: str, comment: str, columns: dict[str, object]) -> None:
    table = pd.DataFrame(columns).to_csv(index=False, float_format="%.5g", lineterminator="\n")
    (FOLDER / name).write_bytes(f"# Synthetic. {comment}\n{table}".encode())


def permeameter() -> None:
    plug = Cylinder(38.1, 76.2)
    test = TransientTest(gas_table("CO2", 23), plug, 0.12, 15, 1800, 2.6, 1.2, 7e-6, 2600)
    time_s = np.arange(0, 7200, 30)
    outlet = simulate_transient(test, 0.0015).outlet_at(time_s) + random.normal(0, 2, time_s.size)
    save(
        "transient.csv",
        "CO2 at 23 C into a 38.1 x 76.2 mm plug of 0.0015 mD and 12 pu, with 2.6 mL downstream",
        {"time_s": time_s, "outlet_psia": outlet.round(1), "inlet_psia": 1800},
    )
    save(
        "stages.csv",
        "The same plug filled and then squeezed, with 3.8 mL of dead volume",
        {
            "pump_ml": [round(simulate_transient(test, 1.0).pump_volume_ml, 2), -0.15],
            "initial_psia": [15, 1800],
            "final_psia": [1800, 1800],
            "initial_confining_psia": [2600, 2600],
            "final_confining_psia": [2600, 4600],
        },
    )
    nitrogen, outlet = gas_table("nitrogen", 23), np.array([14.7, 25, 40, 65, 100, 160])
    drop = nitrogen.flow_potential(outlet + 20, 12.0) - nitrogen.flow_potential(outlet, 12.0)
    rate = 60 * 0.8 * plug.conductance * drop / nitrogen.density(outlet)
    save(
        "steady.csv",
        "Nitrogen at 23 C through a 38.1 x 76.2 mm plug of 0.8 mD, with b = 12 psi",
        {
            "outlet rate (mL/min)": rate * random.normal(1, 0.004, rate.size),
            "inlet (psia)": outlet + 20,
            "outlet (psia)": outlet,
        },
    )


def rock(pressure_psia: np.ndarray) -> np.ndarray:
    return thomeer_volume(pressure_psia, 12, 0.25, 0.72) + thomeer_volume(
        pressure_psia, 500, 0.2, 0.33
    )


def mercury() -> None:
    rising, falling = np.geomspace(1.5, 60_000, 90), np.geomspace(40_000, 15, 18)
    surface = 0.02 * (1 - 1.5 / rising)
    intruded = rock(rising) + surface + random.normal(0, 5e-4, rising.size)
    left = intruded[-1] - 0.55 * (rock(rising[-1:]) - rock(falling * 3).clip(max=rock(rising[-1])))
    save(
        "mercury.csv",
        "Two pore systems (12 and 500 psia), conformance and an extrusion\nPorosity (%): 21",
        {
            "pressure (psia)": np.r_[rising, falling],
            "mercury saturation (%)": (100 * np.r_[intruded, left] / intruded[-1]).clip(0).round(2),
        },
    )
    edges_ms = np.geomspace(0.1, 10_000, 61)
    share = rock(washburn_psi_um() / (2e-3 * 20 * edges_ms))
    save(
        "mercury_t2.csv",
        "The same plug's T2, for an effective relaxivity of 20 um/s",
        {
            "t2_ms": np.sqrt(edges_ms[1:] * edges_ms[:-1]),
            "brine (pu)": np.convolve(-21 * np.diff(share), [0.25, 0.5, 0.25], "same"),
        },
    )


def plugs() -> None:
    time_s = np.geomspace(2, 30_000, 120).round(1)
    uptake = np.minimum(0.04 * np.sqrt(time_s) * np.minimum(time_s / 20, 1) ** 0.8, 3.5)
    noisy = uptake + random.normal(0, 0.001, time_s.size)
    save("imbibition.csv", "A slope of 0.5", {"time_s": time_s, "uptake_g": noisy.round(4)})

    names = [f"P{number}" for number in range(1, 9)]
    porosity = np.linspace(0.27, 0.08, 8) + random.normal(0, 0.008, 8)
    k_md = 10 ** (22 * porosity - 3 + random.normal(0, 0.25, 8))
    free_ml = 60 - 25.7 * (1 - porosity)
    save(
        "boyle.csv",
        "A 60 mL chamber, charged first, and a 20 mL reference",
        {
            "sample": names,
            "p1 (psig)": 100.0,
            "p2 (psig)": 100 * free_ml / (free_ml + 20),
            "bulk volume (mL)": 25.7,
            "dry mass (g)": 2.65 * 25.7 * (1 - porosity),
        },
    )
    stress = np.tile([800, 1500, 2500, 4000], 8)
    squeeze = (stress / 800) ** -np.repeat(0.002 / porosity**2, 4)
    save(
        "stress.csv",
        "Eight plugs at four stresses",
        {
            "sample": np.repeat(names, 4),
            "stress (psi)": stress,
            "porosity (%)": (100 * np.repeat(porosity, 4) * squeeze**0.15).round(2),
            "permeability (mD)": np.repeat(k_md, 4) * squeeze * random.normal(1, 0.004, 32),
        },
    )
    r50_um = 0.2 * np.sqrt(k_md / porosity) * random.lognormal(0, 0.15, 8)
    save(
        "methods.csv",
        "The same plugs by four methods",
        {
            "sample": names,
            "helium porosity (%)": (100 * porosity).round(1),
            "NMR porosity (%)": (100 * porosity + random.normal(0, 0.5, 8)).round(1),
            "mercury porosity (%)": (100 * porosity + random.normal(-0.5, 0.6, 8)).round(1),
            "CT porosity (%)": (100 * porosity + random.normal(-2.5, 1, 8)).round(1),
            "k air (mD)": k_md,
            "k SDR (mD)": k_md * random.lognormal(0, 0.6, 8),
            "k Swanson (mD)": k_md * random.lognormal(0.2, 0.4, 8),
            "R50 (um)": r50_um,
            "T2LM (ms)": r50_um / (2e-3 * 30) * random.lognormal(0, 0.3, 8),
            "CT pore radius (um)": 6 * np.sqrt(r50_um) * random.lognormal(0, 0.2, 8),
        },
    )


if __name__ == "__main__":
    permeameter()
    mercury()
    plugs()
