"""Synthetic zones with known answers, from the sample data's physics and not from logcore's."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.optimize import nnls

from logcore.interpret.composition.well import WellFit, fit_well
from logcore.model.core import CoreSet, Plug
from logcore.model.distribution import Distribution, DistributionMap
from logcore.model.nmr import EchoTrains, NmrLog
from logcore.model.settings.log import LogSettings
from logcore.model.settings.responses import PoreSettings, ReservoirSettings, ToolSettings
from logcore.model.zone import Zone
from sample_data.make import FLUIDS, LAB_HI, MREX_G_CM, T2_MS, Train, echoes_of, peak, wander

NOISE = 0.01
MAIN = Train(0.4, 2500)
THREE_WAITS = (Train(0.4, 2500, 20_000.0), Train(0.4, 2500, 1000.0), Train(0.4, 2500, 200.0))
BINS_MS = np.geomspace(0.3, 6000.0, 64)
_MACRO_T2_MS = np.array([115.0, 180.0, 400.0, 660.0, 920.0, 1250.0, 1850.0])
_T1_T2 = np.array([1.3, 2.2, 2.3, 2.6, 3.0, 2.3, 1.6])
# Dirichlet weights of C1 to C10: dry gas, wet gas, condensate, oil, and anything at all.
_KINDS = (
    (12, 2, 1, 0.4, 0, 0),
    (3, 3, 3, 1, 0, 0),
    (4, 2.5, 2.5, 1.5, 1.5, 1),
    (1.2, 1, 1, 1, 1, 6),
    (1, 1, 1, 1, 1, 1),
)


@dataclass(frozen=True)
class Mismatch:
    """How far the plugs and the job are from the formation; each size is one sd."""

    shift_decades: float = 0.02
    width: float = 0.04
    water_share: float = 0.06
    micropore_volume: float = 0.1
    micropore_shift_decades: float = 0.08
    bitumen_shift_decades: float = 0.03
    t1_decades: float = 0.02
    porosity_bias: float = 0.002
    gradient_factor: float = 1.0
    second_peak: float = 0.0


@dataclass(frozen=True, eq=False)
class Synthetic:
    """One zone: ``macro`` holds the true volume of each of ``FLUIDS`` at each depth."""

    macro: np.ndarray
    porosity: np.ndarray
    porosity_log: np.ndarray
    trains: tuple[EchoTrains, ...]
    core: CoreSet
    pores: PoreSettings
    plugs_with_maps: CoreSet = field(repr=False)

    @property
    def depth(self) -> np.ndarray:
        return 1500 + 0.1524 * np.arange(len(self.porosity))

    @property
    def hydrocarbon(self) -> np.ndarray:
        return self.macro[:, 1:].sum(axis=1)

    @property
    def lumps(self) -> np.ndarray:
        """The true shares of C1, NGL and oil."""
        volumes = self.macro[:, 1:].sum(axis=0)
        return np.array([volumes[0], volumes[1:5].sum(), volumes[5]]) / (volumes.sum() or np.nan)

    def delivered(self, weight: float = 4.0, curvature: bool = False) -> Distribution:
        """The main train as a service company would invert it, to five decimals."""
        train = self.trains[0]
        left, values, right = np.linalg.svd(np.exp(-train.time_ms[:, None] / BINS_MS), False)
        penalty = np.diff(np.eye(64), 2, axis=0) if curvature else np.eye(64)
        matrix = np.vstack([values[:28, None] * right[:28], np.sqrt(weight) * penalty])
        targets = np.pad(train.amplitude @ left[:, :28], ((0, 0), (0, len(penalty))))
        bins = [nnls(matrix, target, maxiter=2000)[0] for target in targets]
        return Distribution(BINS_MS, np.round(bins, 5))

    def fit(self, distribution: Distribution | None = None, **changes: object) -> WellFit:
        """Fit the echoes, or else ``distribution``. ``changes`` replace arguments of the fit."""
        nmr = NmrLog(self.trains)
        if distribution is not None:
            nmr = NmrLog(distribution=distribution, echo_spacing_ms=self.trains[0].echo_spacing_ms)
        else:
            from logcore.inversion.logs import invert_log
            from logcore.model.settings.inversion import InversionSettings

            distribution = invert_log(nmr, InversionSettings(), None).distribution
        arguments = {
            "core": self.core,
            "total_porosity": self.porosity_log,
            "log_settings": LogSettings(total_porosity_sd_pu=1.0, noise_pu=100 * NOISE),
            "tool_settings": ToolSettings(name="mrex"),
            "reservoir_settings": ReservoirSettings(temperature_c=68, pressure_psia=2755),
            "pore_settings": self.pores,
        }
        zone = Zone("Z", self.depth[0], self.depth[-1], np.arange(self.depth.size))
        return fit_well(self.depth, "m", nmr, distribution, (zone,), **(arguments | changes))


def synthetic_zone(
    seed: int,
    off: Mismatch = Mismatch(),
    trains: tuple[Train, ...] = (MAIN,),
    rows: int = 100,
    wet_rows: slice = slice(0),
    shares: tuple[float, ...] | None = None,
) -> Synthetic:
    """A zone of random rock and composition, and twin plugs that are ``off`` it."""
    random = np.random.default_rng(seed)
    size = 10 ** random.uniform(-0.2, 0.2)
    pores = (4.6 * size, 5.1 * size, random.uniform(20, 100))
    t2_ms = _MACRO_T2_MS * size ** np.linspace(1, 0.5, 7) * 10 ** random.normal(0, 0.03, 7)
    widths = random.uniform(0.15, 0.27) * random.lognormal(0, 0.06, 7)
    t1_t2 = _T1_T2 * random.lognormal(0, 0.08, 7)
    bound_ms = np.array([random.uniform(0.25, 0.5), random.uniform(3, 8)])
    bound_widths = random.uniform(0.17, 0.28, 2)
    bound = np.array([random.uniform(0.005, 0.04), random.uniform(0.04, 0.1)])
    macroporosity, water_share = random.uniform(0.1, 0.17), random.uniform(0.2, 0.45)
    drawn = random.gamma(_KINDS[seed % len(_KINDS)])
    shares = drawn / drawn.sum() if shares is None else shares

    def series(sd: float) -> np.ndarray:
        length = random.uniform(2, 7)
        return sd * (0.93 * wander(random, rows, length) + 0.37 * random.standard_normal(rows))

    quality = np.exp(series(0.1))
    water = np.clip(water_share + random.normal(0, off.water_share) + series(0.06), 0.03, 0.9)
    water[wet_rows] = 1.0
    macro = (macroporosity * quality * np.exp(series(0.05)))[:, None] * np.column_stack(
        [water, np.outer(1 - water, shares)]
    )
    short = bound * random.lognormal(0, off.micropore_volume, 2) * quality[:, None]
    short[:, 1] *= np.exp(series(0.06))
    short_shift = random.normal(0, [off.bitumen_shift_decades, off.micropore_shift_decades])
    short_ms = bound_ms * 10 ** (short_shift + np.outer(series(0.03), [0, 1]))
    pore_size = 10 ** series(0.012)

    def macro_shape(centre_ms: np.ndarray, width: float, fluid: int) -> np.ndarray:
        oil_wet = off.second_peak * (fluid > 1)
        return (1 - oil_wet) * peak(centre_ms, width) + oil_wet * peak(centre_ms / 4, width)

    parts = [
        (short[:, [k]] * peak(short_ms[:, k], bound_widths[k]), 0, ratio)
        for k, ratio in enumerate((10.0, 2.0))
    ]
    parts += [
        (macro[:, [k]] * macro_shape(t2_ms[k] * pore_size, widths[k], k), k, t1_t2[k])
        for k in range(len(FLUIDS))
    ]
    plugs = []
    for name, k, fill in [
        ("as-received", 0, water_share),
        *((f, k, 1) for k, f in enumerate(FLUIDS)),
    ]:
        centre_ms = t2_ms[k] * 10 ** random.normal(0, off.shift_decades)
        shape = macro_shape(centre_ms, widths[k] * random.lognormal(0, off.width), k)
        seen = [
            *(bound[:, None] * peak(bound_ms, bound_widths)),
            fill * macroporosity * LAB_HI[k] * shape,
        ]
        ratios = (10.0, 2.0, t1_t2[k] * 10 ** random.normal(0, off.t1_decades))
        cells = sum(peak(r * T2_MS, 0.04).T * part for r, part in zip(ratios, seen, strict=True))
        t2, t1_map = Distribution(T2_MS, sum(seen)), DistributionMap(T2_MS, T2_MS, cells)
        plugs.append(Plug(str(len(plugs) + 1), name, t2, t1_map, 1507.0, 30.0, 1200.0))

    porosity = macro.sum(axis=1) + short.sum(axis=1)
    porosity_log = porosity + random.normal(0, off.porosity_bias) + random.normal(0, 0.01, rows)
    gradients = MREX_G_CM * off.gradient_factor
    recorded = []
    for number, train in enumerate(trains):
        echoes = sum(echoes_of(*part, train, pores, gradients) for part in parts)
        echoes += NOISE * random.standard_normal(echoes.shape)
        wait_ms = train.wait_ms if np.isfinite(train.wait_ms) else None
        recorded.append(
            EchoTrains(train.time_ms, echoes, train.spacing_ms, wait_ms, NOISE, f"ECHO_{number}")
        )
    return Synthetic(
        macro,
        porosity,
        porosity_log,
        tuple(recorded),
        CoreSet(tuple(replace(plug, t1_t2=None) for plug in plugs), "m"),
        PoreSettings(radius_um=pores[0], heterogeneity_um=pores[1], tortuosity=pores[2]),
        CoreSet(tuple(plugs), "m"),
    )


@dataclass(frozen=True)
class Score:
    """Errors of the C1, NGL and oil shares in points, of volumes in pu, and coverage in percent."""

    share_rms: np.ndarray
    share_bias: np.ndarray
    share_held: np.ndarray
    c1_width: float
    v_hc_rms: float
    v_hc_held: float
    zone_v_hc_held: float
    unflagged: float
    worst_unflagged: float


def score(zones: list[Synthetic], fits: list[WellFit]) -> Score:
    rows = [fit.zones[0] for fit in fits]
    truth = np.array([zone.lumps for zone in zones])
    ours, low, high = (
        np.array([[row[f"x_{lump}{end}"] for lump in ("c1", "ngl", "oil")] for row in rows])
        for end in ("", "_p10", "_p90")
    )
    volume = np.concatenate([zone.hydrocarbon for zone in zones])
    mid, least, most = (
        np.concatenate([fit[f"V_HC{end}"] for fit in fits]) for end in ("", "_P10", "_P90")
    )
    in_zone = [
        row["v_hc_p10"] <= zone.hydrocarbon.mean() <= row["v_hc_p90"]
        for row, zone in zip(rows, zones, strict=True)
    ]
    is_good = np.array([row["flag"] == 0 for row in rows])
    errors = 100 * (np.nan_to_num(ours) - truth)
    return Score(
        np.sqrt((errors**2).mean(axis=0)),
        errors.mean(axis=0),
        100 * ((low <= truth) & (truth <= high)).mean(axis=0),
        float((high - low)[:, 0].mean()),
        100 * float(np.sqrt(np.nanmean((mid - volume) ** 2))),
        100 * float(((least <= volume) & (volume <= most)).mean()),
        100 * float(np.mean(in_zone)),
        100 * float(is_good.mean()),
        float(np.abs(errors[is_good]).max(initial=0.0)),
    )
