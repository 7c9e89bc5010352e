"""Synthetic inputs for the NMR analyses of plugs, which show each one's layout."""

from __future__ import annotations

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from logcore.io.source import MemoryFile
from logcore.lab.exchange import PEAK_NAMES, two_site_peaks
from logcore.model.arrays import FloatArray
from logcore.model.core import Pores
from logcore.physics.permeability import coates_md
from logcore.physics.restricted_diffusion import pade_ratio
from logcore.physics.restriction_by_t2 import bridged_ratio, crossover_t2_ms
from logcore.physics.sequences import apparent_t2_ms, cpmg_kernel, editing_b_ms_um2
from logcore.physics.viscous_relaxation import fast_motion_ms, plateau_t1_ms

_T2_MS = np.geomspace(0.3, 3000.0, 81)


def _csv(name: str, columns: dict[str, ArrayLike]) -> MemoryFile:
    rows = zip(*np.broadcast_arrays(*columns.values()), strict=True)
    cells = ([cell if isinstance(cell, str) else f"{cell:.6g}" for cell in row] for row in rows)
    return MemoryFile(name, "".join(",".join(row) + "\n" for row in (columns, *cells)).encode())


def _peak(centre_ms: float, area: float, width_decades: float = 0.15) -> FloatArray:
    shape = np.exp(-0.5 * (np.log10(_T2_MS / centre_ms) / width_decades) ** 2)
    return area * shape / shape.sum()


@cache
def plugs_and_log() -> tuple[MemoryFile, MemoryFile]:
    """Plugs that obey Coates with C = 8, recorded 0.9 m above their place on the log."""
    rng = np.random.default_rng(1)
    depth = 2000 + 0.15 * np.arange(400)
    window = np.hanning(15) / np.linalg.norm(np.hanning(15))
    quality, other = (np.convolve(rng.normal(size=414), window, "valid") for _ in range(2))
    porosity = np.clip(0.19 + 0.045 * quality, 0.04, None)
    free = porosity / (1 + np.exp(-0.8 * quality - 0.4 * other))
    t2lm_ms = 10 ** (0.6 + 1.9 * free / porosity + 0.08 * rng.normal(size=depth.size))
    rows = np.arange(60, 340, 4)
    permeability_md = coates_md(porosity, free, porosity - free, c=8.0)[rows]
    plugs = {
        "sample": np.arange(1, rows.size + 1),
        "depth (m)": depth[rows] - 0.9,
        "porosity (%)": 100 * porosity[rows] + rng.normal(0, 1.2, rows.size),
        "permeability (mD)": permeability_md * 10 ** rng.normal(0, 0.25, rows.size),
    }
    log = {"DEPTH (m)": depth, "TCMR (V/V)": porosity, "CMFF (V/V)": free, "T2LM (ms)": t2lm_ms}
    return _csv("plugs.csv", dict(plugs)), _csv("nmr_log.csv", dict(log))


@cache
def saturated_and_drained() -> MemoryFile:
    """A plug with alpha = 10, whose micropores (T2 of 20 ms) hold half of its water."""
    saturated, drained = _peak(16.0, 5.06, 0.12) + _peak(78.6, 14.94, 0.12), _peak(20.0, 10.0, 0.12)
    columns = {"t2 (ms)": _T2_MS, "A saturated (pu)": saturated, "A drained (pu)": drained}
    return _csv("spectra.csv", dict(columns))


@cache
def fractured_plug() -> MemoryFile:
    spectrum = _peak(102.0, 13.0, 0.1) + _peak(330.0, 5.0, 0.1)
    return _csv("fractured_plug.csv", {"t2 (ms)": _T2_MS, "porosity (pu)": spectrum})


@cache
def fluid_diffusion() -> MemoryFile:
    """Six alkanes in pores of radius 5 um, heterogeneity length 6 um and tortuosity 60."""
    d0 = np.array([250.0, 30.1, 13.4, 8.5, 6.1, 1.6])
    scatter = 10 ** np.random.default_rng(2).normal(0, 0.01, d0.size)
    columns: dict[str, ArrayLike] = {
        "fluid": ["C1", "C2", "C3", "C4", "C5", "C10"],
        "d (um2/ms)": d0 * pade_ratio(d0, 14.7, Pores(5.0, 6.0, 60.0)) * scatter,
        "d0 (um2/ms)": d0,
        "diffusion_time (ms)": 14.7,
    }
    return _csv("fluids.csv", columns)


@cache
def editing_trains() -> MemoryFile:
    """Five diffusion-editing trains on a plug whose relaxivity is 15 um/s."""
    spacings_ms, amplitudes = np.array([0.6, 4.0, 7.0, 10.0, 14.0]), _peak(400.0, 20.0, 0.25)
    times_ms = spacings_ms[:, None] + 0.6 * np.arange(1200)

    def restricted(spacing_ms: float) -> FloatArray:
        return 2.3 * bridged_ratio(_T2_MS, float(crossover_t2_ms(2.3, spacing_ms / 2, 15.0)))

    t2_ms = apparent_t2_ms(1 / (1 / _T2_MS + 1 / 3100), restricted(0.6), 30.0, 0.6)
    trains = [
        cpmg_kernel(time_ms, t2_ms)
        @ (amplitudes * np.exp(-editing_b_ms_um2(30.0, spacing_ms, 1) * restricted(spacing_ms)))
        for spacing_ms, time_ms in zip(spacings_ms, times_ms, strict=True)
    ]
    columns: dict[str, ArrayLike] = {
        "long_spacing (ms)": spacings_ms.repeat(1200),
        "long_echoes": 1,
        "gradient (G/cm)": 30.0,
        "time (ms)": times_ms.ravel(),
        "amplitude": np.ravel(trains) + np.random.default_rng(3).normal(0, 0.1, times_ms.size),
    }
    return _csv("editing_trains.csv", columns)


@cache
def kerogen_pellets() -> MemoryFile:
    columns: dict[str, ArrayLike] = {
        "sample": ["K1", "K2", "K3", "K4"],
        "phi_intra (pu)": [8.0, 6.2, 4.4, 1.9],
        "phi_inter (pu)": [37.0, 38.0, 36.0, 35.0],
        "t1lm_intra (ms)": [7.6, 7.1, 6.8, 6.5],
        "t1lm_inter (ms)": [27.0, 38.0, 45.0, 47.0],
        "t2lm_intra (ms)": [0.24, 0.23, 0.22, 0.21],
        "t2lm_inter (ms)": [9.0, 15.0, 22.0, 27.0],
        "bulk_density (g/cm3)": [0.74, 0.79, 0.88, 1.0],
        "bet (m2/g)": 15.0,
        "dry_volume (cm3)": 2.0,
        "swollen_volume (cm3)": [2.9, 2.7, 2.45, 2.15],
    }
    return _csv("pellets.csv", columns)


@cache
def exchange_peaks() -> MemoryFile:
    """Two sites that exchange 8 times a second."""
    storage_ms = np.array([5.0, 15.0, 40.0, 100.0, 250.0, 600.0])
    peaks = two_site_peaks(storage_ms, 0.008, 0.35, t1_ms=(300.0, 900.0)).reshape(-1, 4)
    peaks = peaks + np.random.default_rng(4).normal(0, 0.002, peaks.shape)
    return _csv(
        "peaks.csv", {"storage (ms)": storage_ms, **dict(zip(PEAK_NAMES, peaks.T, strict=True))}
    )


@cache
def viscous_oils() -> MemoryFile:
    viscosity_cp = np.geomspace(1.0, 3e5, 9)
    t1_ms = np.hypot(fast_motion_ms(viscosity_cp, 30.0), plateau_t1_ms(2.3))
    columns: dict[str, ArrayLike] = {
        "viscosity (cP)": viscosity_cp,
        "temperature (degC)": 30.0,
        "frequency (MHz)": 2.3,
        "t1lm (ms)": t1_ms * 10 ** np.random.default_rng(5).normal(0, 0.05, t1_ms.size),
    }
    return _csv("oils.csv", columns)
