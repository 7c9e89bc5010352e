"""The default fit of one zone: its mean first, then each depth, then the verdict."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from logcore.interpret.composition.depths import fit_deviations
from logcore.interpret.composition.design import EXTRAS, Design, Kernels
from logcore.interpret.composition.observations import Observations
from logcore.interpret.composition.other_logs import Densities, OtherLogs, ZoneLogs, zone_logs
from logcore.interpret.composition.prior import lump_matrix
from logcore.interpret.composition.verdict import LEAST_HYDROCARBON, Evidence, verdict
from logcore.interpret.composition.zone import Reading, ZoneData, ZonePosterior, fit_zone
from logcore.interpret.composition.zone_fit import ZoneFit
from logcore.interpret.responses import spectrum as grid
from logcore.interpret.responses.response import Response
from logcore.interpret.responses.rock import Rock
from logcore.model.arrays import BoolArray, FloatArray

# No tool is perfect: this much of the echo noise in each term is taken not to average out.
_TOOL_ERROR = 0.03
# In a zone that reads as wet, a depth must stand this many errors clear to show hydrocarbon.
_STREAK_ERRORS = 4.0
# A depth's parameters are its volumes, and then three that have no volume.
_WATER, _HYDROCARBON, _VOLUMES, _MACRO_SHIFT = -5, -4, slice(-3), -1


@dataclass(frozen=True, eq=False)
class WellData:
    """What the zones of one well share."""

    observations: Observations
    other_logs: OtherLogs
    nmr_porosity: FloatArray
    kernels: Kernels
    plug_shift_decades: float


def sound_rows(well: WellData, rows: NDArray[np.intp]) -> BoolArray:
    """Which of a zone's ``rows``, none null, look like echoes with the zone's own noise."""
    seen = well.observations
    faint = seen.terms[rows][:, seen.is_faint]
    scatter = np.sqrt(np.mean((faint - np.median(faint, axis=0)) ** 2, axis=1))
    roughness = seen.roughness[rows]
    return (
        (scatter <= 4 * max(np.median(scatter), 1.0))
        & (roughness <= 2.5 * max(np.median(roughness), 1.0))
        & (np.abs(well.nmr_porosity[rows]) <= 1)
    )


def as_water(well: WellData, rows: NDArray[np.intp], depth: float) -> FloatArray:
    """The T2 spectrum of the zone's main train, were all of its signal water.

    The log's own distribution will not do: it is smoothed for one depth's noise, far more than
    the mean of a zone can bear.
    """
    from scipy.optimize import nnls

    train = well.observations.trains[0]
    centres = np.arange(np.log10(train.time_ms[0]), 3.7, 0.1)
    peaks = np.array([grid.log_normal(centre, 0.15) for centre in centres])
    size = len(train.projector)
    columns = well.kernels.of(Response("water", peaks[0]), depth)[0, :size] @ peaks.T
    error = np.sqrt(1 / rows.size + _TOOL_ERROR**2)
    target = np.append(well.observations.terms[rows, :size].mean(axis=0) / error, 0 * centres)
    # Each peak is held to about a porosity unit, which keeps the spectrum free of spikes.
    return nnls(np.vstack([columns / error, np.eye(centres.size) / 0.01]), target)[0] @ peaks


def fit_bayes(
    well: WellData,
    rows: NDArray[np.intp],
    rock: Rock,
    depth: float | None,
    densities: Densities | None = None,
) -> ZoneFit:
    """Fit ``rows``, which are sound and run from the top down."""
    seen = well.observations
    logs = zone_logs(well.other_logs, rows, well.nmr_porosity[rows])
    noise = max(float(np.sqrt(np.mean(seen.roughness[rows] ** 2))), 1.0)
    design = Design(rock, well.kernels, depth, logs.saturation, well.plug_shift_decades, densities)
    has_contrast = len(seen.trains) > 1 or bool(logs.is_given.any())
    data = _zone_data(well, rows, logs, noise)
    can_tell_water = has_contrast or not rock.has_no_saturated_plug
    posterior = fit_zone(design, data, can_tell_water)

    charged = posterior.charged.draws[:, design.water + 1 :]
    share_draws = charged / charged.sum(axis=1, keepdims=True)
    shares = _likely_shares(charged, rock)
    terms = seen.terms[rows] - data.mean[:-2]
    differences = np.hstack([terms / noise, logs.differences / logs.sd])
    units = np.concatenate([np.full(terms.shape[1], noise), logs.sd])
    depths = _each_depth(design, posterior, shares, differences, units, seen.rows_per_sample < 1.3)
    if not can_tell_water:
        depths = _all_water(depths, design, well.kernels, depth)
    return ZoneFit(
        rows,
        depth,
        rock,
        tuple(
            replace(response, amplitude=np.maximum(shape, 0.0))
            for response, shape in zip(design.responses, posterior.best.linear.shapes, strict=True)
        ),
        depths.volumes,
        shares,
        _misfit(depths, posterior.best.strain, logs),
        *verdict(
            Evidence(
                posterior,
                design,
                share_draws,
                logs.is_given,
                has_contrast,
                depths.shift_spread,
                seen.is_coarse,
                well.kernels.setting.tool_is_guessed,
            )
        ),
        draws=posterior.draws,
        share_draws=share_draws,
        hydrocarbon_sd=depths.hydrocarbon_sd,
        saturation_sd=depths.saturation_sd,
        wet_chance=posterior.wet_chance,
        porosity_excess=float(posterior.best.excess[0]),
        adjustments=np.outer(depths.adjustment_scale, posterior.best.adjustment[:-2]),
    )


def _likely_shares(draws: FloatArray, rock: Rock) -> FloatArray:
    """The mean composition, less any lump that nine draws in ten lack: its P90 is zero."""
    lumps = lump_matrix(tuple(response.fluid for response in rock.hydrocarbons))
    volumes = draws.sum(axis=0) * (lumps @ (np.percentile(draws @ lumps, 90, axis=0) > 0))
    return volumes / volumes.sum()


def _zone_data(well: WellData, rows: NDArray[np.intp], logs: ZoneLogs, noise: float) -> ZoneData:
    seen = well.observations
    size = seen.terms.shape[1]
    samples = max(rows.size / seen.rows_per_sample, 1.0)
    covariance = np.diag([*[noise**2 / samples + _TOOL_ERROR**2] * size, *logs.mean_sd**2])
    covariance[:size, :size] += seen.shared_error
    if seen.smoothing is not None:
        undone = seen.smoothing_doubt * seen.smoothing[rows].mean(axis=0)
        covariance[:size, :size] += np.outer(undone, undone)
    is_given = np.concatenate([np.ones(size, bool), logs.is_given])
    return ZoneData(
        np.concatenate([seen.terms[rows].mean(axis=0), logs.mean]) * is_given,
        covariance,
        np.concatenate([np.zeros(size), logs.bias_sd]),
        is_given,
        float(well.nmr_porosity[rows].mean()),
    )


@dataclass(frozen=True, eq=False)
class _Depths:
    volumes: FloatArray
    hydrocarbon_sd: FloatArray
    saturation_sd: FloatArray
    adjustment_scale: FloatArray
    residuals: FloatArray
    fitted_terms: float
    shift_spread: float


def _depth_model(
    design: Design, reading: Reading, shares: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The zone's parameters, their slopes, and a first guess at how they vary with depth.

    They are the bound volumes, water and hydrocarbon; then a scale on the zone's adjustment, and
    shifts of the bound and the macropore T2.
    """
    mean, linear, water = reading.mean, reading.linear, design.water
    moved = mean[:, None] * linear.by_shift
    slopes = np.vstack(
        [
            linear.columns[: water + 1],
            shares @ linear.columns[water + 1 :],
            reading.adjustment,
            moved[EXTRAS:water].sum(axis=0),
            moved[water:].sum(axis=0),
        ]
    )
    centre = np.concatenate([mean[: water + 1], [mean[water + 1 :].sum(), 1.0, 0.0, 0.0]])
    exchange = np.zeros(centre.size)
    exchange[[_WATER, _HYDROCARBON]] = np.array([1, -1]) * 0.06 * mean[water:].sum()
    own_sd = np.concatenate([0.002 + 0.06 * np.abs(centre[:-2]), [0.03, 0.015]])
    prior = np.diag(own_sd**2) + np.outer(exchange, exchange) + 0.1**2 * np.outer(centre, centre)
    return centre, slopes, prior


def _each_depth(
    design: Design,
    posterior: ZonePosterior,
    shares: FloatArray,
    differences: FloatArray,
    units: FloatArray,
    may_smooth: bool,
) -> _Depths:
    centre, slopes, prior = _depth_model(design, posterior.best, shares)
    slopes = slopes / units
    is_known = np.isfinite(differences)
    values = np.zeros((len(differences), centre.size))
    hydrocarbon_sd, saturation_sd = np.zeros((2, len(differences)))
    # Depths that lack another log are fitted without it, and stand in for it with that fit.
    patterns = sorted({tuple(row) for row in is_known[:, -2:].tolist()}, key=sum)
    filled = np.nan_to_num(differences)
    for pattern in patterns:
        used = np.array([True] * (differences.shape[1] - 2) + list(pattern))
        found = fit_deviations(filled[:, used], slopes[:, used], prior, may_smooth)
        filled = np.where(is_known, differences, found.values @ slopes)
        rows = (is_known[:, -2:] == pattern).all(axis=1)
        values[rows] = _feasible(
            centre + found.values[rows], found.covariance, centre[_HYDROCARBON]
        )
        hydrocarbon_sd[rows] = np.sqrt(found.covariance[_HYDROCARBON, _HYDROCARBON])
        porosity = np.maximum(values[rows, _VOLUMES].sum(axis=1, keepdims=True), 0.005)
        gradient = np.zeros((rows.sum(), centre.size))
        gradient[:, _VOLUMES] = -values[rows][:, [_HYDROCARBON]] / porosity
        gradient[:, _HYDROCARBON] += 1
        gradient /= porosity
        saturation_sd[rows] = np.sqrt(((gradient @ found.covariance) * gradient).sum(axis=1))
    return _Depths(
        np.hstack([values[:, :_HYDROCARBON], np.outer(values[:, _HYDROCARBON], shares)]),
        hydrocarbon_sd,
        saturation_sd,
        values[:, _HYDROCARBON + 1],
        differences - (values - centre) @ slopes,
        found.fitted_terms,
        float(values[:, _MACRO_SHIFT].std()),
    )


def _all_water(depths: _Depths, design: Design, kernels: Kernels, depth: float | None) -> _Depths:
    """With nothing to tell them apart, a streak of longer T2 is as well a streak of wider pores."""
    fluids = [kernels.setting.fluid(r.fluid, depth) for r in design.rock.hydrocarbons]
    volumes, first = depths.volumes.copy(), design.water + 1
    volumes[:, design.water] += volumes[:, first:] @ [fluid.hydrogen_index for fluid in fluids]
    volumes[:, first:] = 0.0
    return replace(depths, volumes=volumes)


def _feasible(values: FloatArray, covariance: FloatArray, zone_hydrocarbon: float) -> FloatArray:
    """Set to zero the hydrocarbon that is not there and any negative water, refitting the rest."""
    hydrocarbon_sd = np.sqrt(covariance[_HYDROCARBON, _HYDROCARBON])
    least = max(_STREAK_ERRORS * hydrocarbon_sd, LEAST_HYDROCARBON)
    if zone_hydrocarbon > 0:
        # What little a wet streak seems to hold is noise, and the pull of its neighbours.
        least = min(3 * hydrocarbon_sd, 0.2 * zone_hydrocarbon)
    has_none = values[:, _HYDROCARBON] < least
    for index in (_HYDROCARBON, _WATER):
        rows = has_none if index == _HYDROCARBON else values[:, _WATER] < 0
        values[rows] -= np.outer(values[rows, index], covariance[index] / covariance[index, index])
    values[has_none, _HYDROCARBON] = 0.0
    values[:, [_WATER, _HYDROCARBON]] = np.maximum(values[:, [_WATER, _HYDROCARBON]], 0.0)
    # Only a hopeless fit asks for more fluid than rock.
    values[:, _VOLUMES] /= np.maximum(values[:, _VOLUMES].sum(axis=1, keepdims=True), 1.0)
    return values


def _misfit(depths: _Depths, zone_strain: float, logs: ZoneLogs) -> FloatArray:
    """The rms residual over noise for each degree of freedom, with the zone's own excess added."""
    squares = depths.residuals**2
    freedom = np.maximum(np.isfinite(squares).sum(axis=1) - depths.fitted_terms, 1.0)
    misfit = np.sqrt(np.nansum(squares, axis=1) / freedom + max(zone_strain**2 - 1, 0.0))
    return np.where(logs.spikes, np.maximum(misfit, 5.0), misfit)
