"""Total porosity and water saturation from other logs, as two more observations a depth."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from logcore.model.arrays import BoolArray, FloatArray
from logcore.model.errors import InputError, Note
from logcore.model.settings.fit import FitSettings
from logcore.model.settings.log import LogSettings
from logcore.physics.conventional import density_porosity

# Archie's parameters are chosen once for a zone, so half of its error does not average out.
_SHARED_SATURATION_ERROR = 0.5
_SHARED_POROSITY_ERROR = 0.2
# A porosity log's noise is about this at most, so any error stated beyond it is a bias.
_MOST_NOISE_PU = 1.0
# A matrix density that is 0.01 g/cm3 out moves density porosity by this much.
_LEAST_DENSITY_BIAS_PU = 0.6
_LEAST_POROSITY = 0.02


class Densities(NamedTuple):
    """What a density porosity was worked out with."""

    matrix_g_cm3: float
    fluid_g_cm3: float

    def reading(self, density_g_cm3: float) -> float:
        """The density porosity of unit volume of a fluid."""
        return float(density_porosity(density_g_cm3, self.matrix_g_cm3, self.fluid_g_cm3))


@dataclass(frozen=True, eq=False)
class OtherLogs:
    """Curves row for row with the log, NaN where null or not given, and their errors."""

    porosity: FloatArray
    porosity_sd: float
    porosity_bias_sd: float
    water_saturation: FloatArray
    water_saturation_sd: float


def other_logs(
    size: int,
    porosity: FloatArray | None,
    saturation: FloatArray | None,
    log: LogSettings,
    options: FitSettings,
    is_from_density: bool = False,
) -> tuple[OtherLogs, list[Note]]:
    """The curves as given, with impossible values made null."""
    notes, curves = [], []
    # Noise takes a good log a little past 0 or 1, and clipping that would bias its mean.
    for name, given, most in (
        ("total porosity", porosity, 1.0),
        ("water saturation", saturation, 1.5),
    ):
        values = np.full(size, np.nan) if given is None else np.array(given, dtype=np.float64)
        if values.shape != (size,):
            raise InputError(f"{name} needs one value for each of the log's {size} depths")
        is_wild = (values < -0.1) | (values > most)
        if is_wild.any():
            text = f"{name} is far outside 0 to 1 at {is_wild.sum()} depths"
            notes.append(Note("warning", f"{text}, which were fitted without it"))
        curves.append(np.where(is_wild, np.nan, values))
    bias_pu = options.porosity_bias_sd_pu
    if bias_pu is None:
        noise_pu = min(log.total_porosity_sd_pu, _MOST_NOISE_PU)
        bias_pu = log.total_porosity_sd_pu - (1 - _SHARED_POROSITY_ERROR) * noise_pu
        bias_pu = max(bias_pu, _LEAST_DENSITY_BIAS_PU * is_from_density)
        if np.isfinite(curves[0]).any() and options.method == "bayes":
            text = (
                f"a zone's mean porosity from other logs is good to {bias_pu:.2g} pu "
                "(fit.porosity_bias_sd_pu); each pu of error in it is read as about 1 pu more "
                "or less methane, in V_HC and X_C1 alike"
            )
            notes.append(Note("assumed", text))
    sd = log.total_porosity_sd_pu / 100
    return OtherLogs(curves[0], sd, bias_pu / 100, curves[1], log.water_saturation_sd), notes


@dataclass(frozen=True, eq=False)
class ZoneLogs:
    """The two rows that follow the echo terms in a zone's design.

    ``differences`` are each depth's values less the zone's ``mean``, NaN where null, and ``sd``
    is their noise. ``spikes`` marks depths whose porosity was set aside.
    """

    saturation: float
    mean: FloatArray
    mean_sd: FloatArray
    bias_sd: FloatArray
    differences: FloatArray
    sd: FloatArray
    spikes: BoolArray

    @property
    def is_given(self) -> BoolArray:
        return np.isfinite(self.differences).sum(axis=0) > 0


def zone_logs(logs: OtherLogs, rows: NDArray[np.intp], nmr_porosity: FloatArray) -> ZoneLogs:
    """The other logs at ``rows``, where the NMR reads ``nmr_porosity``."""
    deficit = logs.porosity[rows] - nmr_porosity
    spikes = _washouts(deficit, logs.porosity_sd)
    deficit[spikes] = np.nan
    # Going by the deficit keeps the mean right when only some depths have a porosity.
    mean_deficit, deficit_error = _mean(deficit, logs.porosity_sd)
    porosity = float(nmr_porosity.mean()) + mean_deficit
    scale = max(porosity, _LEAST_POROSITY)
    weights = np.maximum(nmr_porosity + np.nan_to_num(deficit, nan=mean_deficit), _LEAST_POROSITY)

    saturations = 1 - logs.water_saturation[rows]
    is_known = np.isfinite(saturations)
    saturation = (
        np.average(saturations[is_known], weights=weights[is_known]) if is_known.any() else 0
    )
    _, saturation_error = _mean(saturations, logs.water_saturation_sd)
    return ZoneLogs(
        saturation=float(saturation),
        mean=np.array([porosity, 0.0]),
        mean_sd=np.array([deficit_error, scale * saturation_error]),
        bias_sd=np.array(
            [logs.porosity_bias_sd, _SHARED_SATURATION_ERROR * scale * logs.water_saturation_sd]
        ),
        differences=np.column_stack(
            [nmr_porosity + deficit - porosity, (saturations - saturation) * weights]
        ),
        sd=np.array([logs.porosity_sd, scale * logs.water_saturation_sd]),
        spikes=spikes,
    )


def _mean(values: FloatArray, sd: float) -> tuple[float, float]:
    """The mean of the values that are not null, and its error as a mean over all the depths."""
    known = values[np.isfinite(values)]
    if not known.size:
        return 0.0, 1.0
    unseen = 1 - known.size / values.size
    # What holds where the log is known may not hold where it is not.
    drift = unseen * max(float(known.std()), sd) / 2
    return float(known.mean()), float(np.hypot(sd / np.sqrt(known.size), drift))


def _washouts(deficit: FloatArray, sd: float) -> BoolArray:
    """Depths whose porosity stands so far above the NMR's that it would pass for methane."""
    known = deficit[np.isfinite(deficit)]
    if known.size < 10:
        return np.zeros(deficit.size, bool)
    usual = np.median(known)
    scatter = max(1.48 * float(np.median(np.abs(known - usual))), 1.2 * sd)
    return deficit > usual + 5 * scatter
