"""The composition fit beyond its usual case

Each row changes one thing in the composition fit's synthetic zones, and fits 25. It gives
the rms error of the C1 / NGL / oil shares in points, how often P10 to P90 holds them, the rms error
of `V_HC` at a depth, and how many zones have no flag. A zone is *misled* if it has no flag while a
true share lies over ten points outside its interval, or the true `V_HC` over 1.5 pu outside. Honest
intervals mislead now and then, so the target is at most one zone. Rows marked "unstated" give the
fit a wrong job, or plugs far worse than it is told.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy.ndimage import uniform_filter1d

from benchmarks.evidence import Figure, check
from benchmarks.validation._zones import MAIN, THREE_WAITS, Synthetic, score, synthetic_zone
from logcore.interpret.composition.well import WellFit
from logcore.model.distribution import Distribution
from logcore.model.settings.fit import FitSettings
from logcore.model.settings.responses import PoreSettings, ReservoirSettings
from sample_data.make import FLUIDS, MREX_G_CM, Train

_SEEDS = range(6000, 6025)
_UNSEEN = "such an error can look just like another composition"


def _row(what: str, fit: Callable[[Synthetic], WellFit] = Synthetic.fit, **case: Any) -> Figure:
    zones = [synthetic_zone(seed, **case) for seed in _SEEDS]
    found = score(zones, [fit(zone) for zone in zones])
    parts = [f"V_HC {found.v_hc_rms:.1f} pu", f"{found.unflagged} unflagged"]
    if np.isfinite(found.share_rms).all():
        shares = " / ".join(f"{error:.1f}" for error in found.share_rms)
        parts = [shares, f"held {found.share_held.mean():.0f} %", *parts]
    ours = "; ".join([*parts, f"{found.misled} misled"])
    figure = Figure(what, "", ours, "at most 1 misled", found.misled <= 1)
    return figure.known_miss(_UNSEEN) if what.startswith("Unstated") else figure


def _with(**changes: Any) -> Callable[[Synthetic], WellFit]:
    return lambda zone: zone.fit(**changes)


def _from_bins(*arguments: Any, **options: Any) -> Callable[[Synthetic], WellFit]:
    return lambda zone: zone.fit(zone.delivered(*arguments, **options))


@check("Logging", slow=True)
def logging() -> Iterator[Figure]:
    cmr = {"gradients_g_cm": (8, 14, 18, 20, 22, 26, 34), "trains": (Train(0.2, 3000),)}
    yield _row("CMR preset, with other true gradients", tool="cmr", **cmr)
    mril = {"gradients_g_cm": (16, 17, 19), "trains": (Train(1.2, 500),)}
    yield _row("MRIL preset, with other true gradients", tool="mril", **mril)
    yield _row("A wait of 2 s, and no T1 from the plugs", trains=(Train(0.4, 2500, 2000.0),))
    yield _row("Three waits, and no T1 from the plugs", trains=THREE_WAITS)
    yield _row("Spacings of 0.4 and 2.4 ms", trains=(MAIN, Train(2.4, 400)))
    yield _row("3 pu of noise", noise=0.03)
    yield _row("Five depths stacked", stack=5)
    yield _row("Unstated: gradients 25 % stronger", gradients_g_cm=tuple(1.25 * MREX_G_CM))


@check("Distributions", slow=True)
def distributions() -> Iterator[Figure]:
    def summed(zone: Synthetic) -> WellFit:
        full = zone.delivered()
        edges_ms, bins = full.bin_edges[::8], full.amplitude.reshape(-1, 8, 8).sum(axis=2)
        return zone.fit(Distribution(np.sqrt(edges_ms[1:] * edges_ms[:-1]), bins, edges=edges_ms))

    def averaged(zone: Synthetic) -> WellFit:
        full = zone.delivered(16.0)
        return zone.fit(Distribution(full.axis, uniform_filter1d(full.amplitude, 3, 0).round(5)))

    yield _row("30 bins", _from_bins(8.0, bins=30))
    yield _row("12 bins", _from_bins(2.0, bins=12))
    yield _row("Summed into 8 bins", summed)
    yield _row("Four times the smoothing, then averaged over three depths", averaged)
    yield _row("Ten times the smoothing", _from_bins(40.0))
    yield _row("A weight that changes with depth", _from_bins(adaptive=True))
    yield _row("Curvature smoothing, which cannot be undone", _from_bins(30.0, curvature=True))


@check("Rock and fluid", slow=True)
def rock_and_fluid() -> Iterator[Figure]:
    yield _row("140 C and 8000 psia", temperature_c=140, pressure_psia=8000)
    yield _row("40 C and 1400 psia", temperature_c=40, pressure_psia=1400)
    yield _row("Methane alone", shares=(1, 0, 0, 0, 0, 0))
    yield _row("C10 alone", shares=(0, 0, 0, 0, 0, 1))
    yield _row("Wet", wet_rows=slice(None))
    yield _row("A water contact halfway down the zone", wet_rows=slice(50, None))
    yield _row("Five depths", rows=5)
    yield _row("4 pu of macropores", macro_scale=0.3)
    yield _row("Pores four times as large", pore_scale=4.0)
    yield _row("Two peaks for each liquid alkane", second_peak=0.3)


@check("Other logs and job", slow=True)
def other_logs() -> Iterator[Figure]:
    def by_density(zone: Synthetic) -> WellFit:
        return zone.fit(total_porosity=(2.71 - zone.density_log) / 1.71, densities=[(2.71, 1.0)])

    def by_saturation(zone: Synthetic) -> WellFit:
        return zone.fit(total_porosity=None, water_saturation=zone.saturation_log)

    yield _row("No other log", _with(total_porosity=None))
    yield _row("Density porosity alone", by_density)
    yield _row("A saturation log alone", by_saturation)
    stated = _with(fit_settings=FitSettings(porosity_bias_sd_pu=1.0))
    yield _row("Porosity 1 pu off, as the job says", stated, porosity_bias=0.01)
    yield _row("Unstated: porosity 1 pu off", porosity_bias=0.01)
    yield _row("No [pores]", _with(pore_settings=PoreSettings()))
    yield _row("No [reservoir]", _with(reservoir_settings=ReservoirSettings()))


@check("Plugs", slow=True)
def plugs() -> Iterator[Figure]:
    yield _row("Measured with 0.1 pu of noise, and inverted", lab_noise=0.001)
    yield _row("The methane plug still holds its water", methane_plug_is_wet=True)
    yield _row("As received, C1, C3 and C10 only", plugs=("as-received", "C1", "C3", "C10"))
    yield _row("Water and C10 only", plugs=("water", "C10"))
    yield _row("None as received", plugs=FLUIDS)
    yield _row("None at all", plugs=())
    yield _row("Water share 20 % off", water_share=0.2)
    yield _row("Unstated: each 0.06 decades off", shift_decades=0.06)
    yield _row("Unstated: the formation's pores 40 % larger", rock_decades=0.15)
    yield _row("Unstated: the formation's pores 30 % smaller", rock_decades=-0.15)
    yield _row("Unstated: wet, with pores 60 % larger", rock_decades=0.2, wet_rows=slice(None))
