"""Standard answers and fluid typing.

Real logs are interpreted with no job file and set against their vendors' curves, depth by depth;
"95 %" is that percentile of the absolute difference. The maps are those of the synthetic well with
four trains, whose true volumes are known.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks.evidence import DATA, TABLES, Figure, at_most, check, near, shown
from logcore.interpret.fluid_typing.maps import map_peaks, ratio_map
from logcore.interpret.fluid_typing.rules import cutoff_line, fluid_volumes
from logcore.model.arrays import FloatArray
from logcore.model.distribution import DistributionMap
from logcore.physics.conventional import archie_water_saturation
from logcore.physics.permeability import coates_md, sdr_md
from logcore.workflows.resources import sample_path
from logcore.workflows.well import Well, interpret

LOGS = DATA / "logs"
NO_FIT = {"fit.method": "none"}


def _p95(difference: FloatArray) -> float:
    return float(np.nanpercentile(np.abs(difference), 95))


@check("Bakken CMR log", needs_data=True)
def cmr_bins() -> Iterator[Figure]:
    well = interpret(LOGS / "cmr_bakken/MRI.las", job=NO_FIT)
    for ours, theirs in (("NMR_PHI", "TCMR"), ("NMR_FFI", "CMFF")):
        yield at_most(f"{ours}, 95 %, V/V", _p95(well[ours] - well[theirs]), 0.0005, theirs)
    above_3_ms = well["NMR_PHI"] - well["NMR_CBW"]
    yield at_most("Porosity over 3 ms, 95 %", _p95(above_3_ms - well["CMRP_3MS"]), 5e-4, "CMRP_3MS")
    error = 100 * np.nanmedian(abs(well["NMR_T2LM"] / well["T2LM"] - 1))
    yield at_most("NMR_T2LM from eight bins, median error, %", error, 4, "T2LM")
    phi, free = well["TCMR"], well["CMFF"]
    for name, ours_md in (
        ("KSDR", sdr_md(phi, well["T2LM"], 4.0)),
        ("KTIM", coates_md(phi, free, phi - free, 10.0, min_bound=0.02)),
    ):
        # The file has four decimals, so under 0.01 mD its rounding is the difference.
        kept = well[name] >= 0.01
        error = 100 * _p95(ours_md[kept] / well[name][kept] - 1)
        yield at_most(f"{name} from the vendor's inputs, over 0.01 mD, 95 %, %", error, 2, name)


@check("MRIL bin logs", needs_data=True)
def mril_bins() -> Iterator[Figure]:
    for name in ("CHEVRON.LAS", "GulfCoast_NMR2.las", "nmr.csv"):
        well = interpret(LOGS / "mril" / name, job={**NO_FIT, "cutoffs.free_fluid_ms": 22.63})
        scale, free = (1.0, "FFI") if name.startswith("Gulf") else (0.01, "MFFI")
        for ours, theirs in (("NMR_PHI", "MPHI"), ("NMR_FFI", free)):
            error = _p95(well[ours] - scale * well[theirs])
            yield at_most(f"{name}: {ours}, 95 %, V/V", error, 0.0005, theirs)


@check("Conventional logs", needs_data=True)
def density_and_archie() -> Iterator[Figure]:
    well = interpret(
        LOGS / "cmr_bakken/MRI.las",
        with_logs=LOGS / "cmr_bakken/Bakken_triple_combo.las",
        job={**NO_FIT, "conventional.matrix_density_g_cm3": 2.71},
    )
    yield at_most("Bakken PHI_DEN, 95 %, V/V", _p95(well["PHI_DEN"] - well["DPHZ"]), 0.001, "DPHZ")
    saturation = float(archie_water_saturation(12.5, 0.25, 0.05, 0.81, 2, 2))
    yield near("Archie Sw against its closed form", saturation, 0.9 * 0.004**0.5 / 0.25, rel=1e-9)


def _peak_map(*peaks: tuple[float, float, float]) -> DistributionMap:
    """Peaks of (volume, T2, T1/T2), 0.3 decades wide in T2 and 0.06 in the ratio."""
    axis = np.geomspace(0.003, 3000, 200)
    amplitude = np.zeros((axis.size, axis.size))
    for volume, t2_ms, ratio in peaks:
        distance = (np.log10(axis / t2_ms) / 0.3) ** 2
        bump = np.exp(-(distance + (np.log10(axis[:, None] / axis / ratio) / 0.06) ** 2) / 2)
        amplitude += volume * bump / bump.sum()
    return DistributionMap(axis, axis, amplitude)


@check("Chen (2019), ch. 3", needs_data=True)
def end_members() -> Iterator[Figure]:
    """The measured maps exist only as figures, so they are rebuilt from Tables 3.1 and 3.2."""
    heptane = _peak_map((8.3, 0.14, 78.1), (35.9, 11.7, 2.0))
    ratio = float(ratio_map(heptane).row_projection.log_mean)
    yield near("Heptane in kerogen, rebuilt from its two peaks: T1/T2", ratio, 3.9, rel=0.03)
    yield near("Its dissolved peak, pu", map_peaks(heptane)[0].amplitude, 8.3, rel=0.01)
    table = pd.read_csv(TABLES / "chen2019_isolates.csv", comment="#")
    maps = {
        (row.fluid, row.matrix): _peak_map((row.porosity_pu, row.t2lm_ms, row.t1_t2_ratio))
        for row in table.itertuples()
    }
    line = cutoff_line(_peak_map((4.0, 0.24, 5.5), (31.8, 14.2, 1.2)), heptane)
    for fluid, matrix, kind in (
        ("water", "shale", "water"),
        ("water", "Na-montmorillonite", "water"),
        ("heptane", "shale", "hydrocarbon"),
    ):
        other = maps[fluid, matrix]
        share = float(fluid_volumes(other, line)[kind] / other.total)
        yield shown(f"{fluid} in {matrix}, typed by the line from kerogen: share right", share, 1)


@check("Chen (2019), ch. 2")
def typed_log() -> Iterator[Figure]:
    well = Well(sample_path("well_multi.las"))
    for kind in ("t1-t2", "d-t2"):
        result = well.interpret(sample_path("job.toml"), {**NO_FIT, "typing.method": kind})
        zones = result.zone_table().set_index("name")
        wet, oil = (100 * zones.loc[name, "map_hc"] for name in ("Water leg", "Oil"))
        yield shown(f"{kind.upper()} maps: MAP_HC in the water leg, pu", wet, 0)
        truth = pd.read_csv(sample_path("truth.csv"), comment="#")
        truth = truth[truth.DEPT.between(zones.loc["Oil", "top"], zones.loc["Oil", "base"])]
        hydrogen_index = {"C1": 0.27, "C2": 0.64, "C3": 0.8, "C4": 0.88, "C5": 0.92, "C10": 1.0}
        seen = 100 * sum(truth[f"V_{name}"].mean() * hi for name, hi in hydrogen_index.items())
        yield shown(f"{kind.upper()} maps: MAP_HC in the oil zone, pu at HI = 1", oil, seen)
