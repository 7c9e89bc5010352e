"""A zone's flag, and the reason for it in plain words."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from logcore.interpret.composition.design import Design
from logcore.interpret.composition.prior import LUMPS, lump_matrix
from logcore.interpret.composition.zone import Reading, ZonePosterior
from logcore.interpret.composition.zone_fit import Flag
from logcore.model.arrays import BoolArray, FloatArray

WIDEST_SHARE = 0.3
WIDEST_SATURATION = 0.2
# Hydrocarbon counts as found once the chance that the zone is wet is under this.
DOUBT_OF_HYDROCARBON = 0.02
LEAST_HYDROCARBON = 0.005
POOR_MISFIT = 2.0
_WIDEST_SHIFT_DECADES = 0.1
_CONFLICT_ERRORS = 3.0
# In a seal with fewer macropores than this, it does not matter whether the plugs are like them.
_TRACE = 0.02
_NO_MIX = "no mix of these responses matches the logs (check the tool, the plugs and fit.fluids)"


@dataclass(frozen=True, eq=False)
class Evidence:
    """``has_contrast`` says that another log or a second train can part methane from water."""

    posterior: ZonePosterior
    design: Design
    share_draws: FloatArray
    has_other_log: BoolArray
    has_contrast: bool
    shift_spread_decades: float
    has_few_bins: bool
    tool_is_guessed: bool


def verdict(evidence: Evidence) -> tuple[Flag, str]:
    posterior, rock = evidence.posterior, evidence.design.rock
    conflicts = _conflicts(posterior.best)
    is_gross = np.abs(posterior.best.excess_errors).max() > 3 * _CONFLICT_ERRORS
    if posterior.fits_badly or posterior.best.strain > POOR_MISFIT or is_gross:
        reasons = [_NO_MIX] * (posterior.fits_badly or not conflicts) + conflicts
        return Flag.POOR_FIT, f"poor fit: {'; '.join(reasons)}"
    if not evidence.has_contrast and rock.has_no_saturated_plug:
        return Flag.UNRESOLVED, (
            "unresolved: one T2 distribution, with no saturated plugs and no other log, cannot "
            "tell water from hydrocarbon"
        )
    doubts = _doubts_of_water(evidence) if posterior.is_wet else _doubts_of_hydrocarbon(evidence)
    if conflicts or doubts:
        return Flag.UNRESOLVED, f"unresolved: {'; '.join(conflicts + doubts)}"
    return Flag.GOOD, "wet" if posterior.is_wet else "resolved"


def _conflicts(reading: Reading) -> list[str]:
    """Each other log that the fit had to overrule."""
    porosity, saturation = reading.excess_errors
    pu, found = abs(100 * reading.excess[0]), []
    if porosity > _CONFLICT_ERRORS:
        found.append(
            f"the porosity log is {pu:.1f} pu higher than the NMR allows, as in kerogen, in a "
            "washout or with too high a matrix density"
        )
    elif porosity < -_CONFLICT_ERRORS:
        found.append(
            f"the porosity log is {pu:.1f} pu lower than the NMR allows; check its matrix density, "
            "and that it is total porosity"
        )
    if saturation > _CONFLICT_ERRORS:
        found.append(
            "the saturation log has more hydrocarbon than the NMR finds, as after flushing or "
            "where it fills small pores"
        )
    elif saturation < -_CONFLICT_ERRORS:
        found.append("the saturation log has less hydrocarbon than the NMR finds")
    return found


def _saturation_interval(evidence: Evidence) -> FloatArray:
    draws = evidence.posterior.draws
    hydrocarbon = draws[:, evidence.design.water + 1 :].sum(axis=1)
    return np.percentile(hydrocarbon / np.maximum(draws.sum(axis=1), hydrocarbon + 1e-9), [10, 90])


def _doubts_of_water(evidence: Evidence) -> list[str]:
    water = evidence.posterior.best.mean[evidence.design.water]
    if not evidence.has_contrast:
        doubt = "without total porosity or saturation methane would too"
    elif evidence.design.rock.has_no_saturated_plug and not evidence.has_other_log[1]:
        doubt = "with no saturated plugs oil could too"
    elif _saturation_interval(evidence)[1] > WIDEST_SATURATION / 2:
        doubt = "some hydrocarbon would fit too"
    elif evidence.posterior.plugs_differ and water > _TRACE and not evidence.has_other_log[1]:
        doubt = "the plugs are not much like this zone"
    elif evidence.has_few_bins and evidence.design.rock.has_no_saturated_plug:
        doubt = "so few T2 bins could hide hydrocarbon"
    else:
        return []
    return [f"the macropores read as wet, but {doubt}"]


def _doubts_of_hydrocarbon(evidence: Evidence) -> list[str]:
    posterior, design = evidence.posterior, evidence.design
    doubts = []
    hydrocarbon = posterior.charged.mean[design.water + 1 :].sum()
    if posterior.wet_chance > DOUBT_OF_HYDROCARBON or hydrocarbon < LEAST_HYDROCARBON:
        doubts.append("the zone may be wet")
    low, high = _saturation_interval(evidence)
    if high - low > WIDEST_SATURATION:
        doubts.append(f"saturation may be {low:.2f} to {high:.2f}")
    fluids = tuple(response.fluid for response in design.rock.hydrocarbons)
    lows, highs = np.percentile(evidence.share_draws @ lump_matrix(fluids), [10, 90], axis=0)
    wide = [name for name, width in zip(LUMPS, highs - lows, strict=True) if width > WIDEST_SHARE]
    if wide:
        doubts.append(f"the log cannot fix the share of {' or '.join(wide).replace('OIL', 'oil')}")
    if not evidence.has_contrast and highs[0] > 0.2:
        doubts.append("without total porosity or saturation, methane looks like water")
    if evidence.tool_is_guessed:
        doubts.append("the tool's gradient is a guess")
    if evidence.has_few_bins:
        doubts.append("so few T2 bins cannot part the fluids")
    if design.rock.has_no_saturated_plug:
        doubts.append("the responses are modelled, not measured")
    elif posterior.plugs_differ:
        doubts.append("the plugs are not much like this zone")
    if evidence.shift_spread_decades > _WIDEST_SHIFT_DECADES:
        doubts.append("pore size or composition changes within the zone, so split it")
    return doubts
