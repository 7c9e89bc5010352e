"""Rules that say which fluid a point of a map is, and the volumes that follow."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from logcore.interpret.fluid_typing.maps import log_mean_curve, ratio_map
from logcore.model.arrays import BoolArray, FloatArray, require_positive, rising_axis
from logcore.model.distribution import DistributionMap, log_edges
from logcore.model.errors import InputError

# A cell that a boundary crosses is shared out by this many points along each side.
_POINTS_PER_SIDE = 5
# Bitumen's T1 stays far under this; gas that a gradient has pushed to a short T2 lies above it.
_LONGEST_BITUMEN_T1_MS = 300.0


class TypingRule(Protocol):
    @property
    def needs(self) -> str:
        """The quantity on the map's rows: ``t1_t2_ratio`` or ``d_um2_ms``."""

    def fluids(self, row: FloatArray, t2_ms: FloatArray) -> Mapping[str, BoolArray]:
        """For each fluid, the points that are that fluid. Each point is exactly one."""


@dataclass(frozen=True)
class DownholeCutoffs:
    """Cutoffs on T1/T2app and T2app, with the values that Chen (2019) found for a chalk.

    In macropores, a ratio under ``water_ratio`` is water; one over ``light_ratio`` with T2app under
    ``light_t2_ms`` is ``light`` (methane and NGL); the rest is ``oil``. Under ``macropore_ms`` the
    signal is water, unless its ratio is over ``bitumen_ratio``: the geometric mean of Chen's 2 for
    micropore water and 10 for bitumen.
    """

    water_ratio: float = 1.7
    light_ratio: float = 2.0
    light_t2_ms: float = 500.0
    macropore_ms: float = 36.6
    bitumen_ratio: float = 4.5
    needs = "t1_t2_ratio"

    def __post_init__(self) -> None:
        require_positive(**vars(self))
        if self.water_ratio > self.light_ratio:
            raise InputError("water_ratio is above light_ratio", remedy="Lower it.")

    def fluids(self, row: FloatArray, t2_ms: FloatArray) -> dict[str, BoolArray]:
        macropore = t2_ms >= self.macropore_ms
        water = np.where(macropore, row < self.water_ratio, row < self.bitumen_ratio)
        bitumen = ~water & ~macropore & (row * t2_ms < _LONGEST_BITUMEN_T1_MS)
        light = ~water & ~bitumen & (row > self.light_ratio) & (t2_ms < self.light_t2_ms)
        return {
            "water": water,
            "light": light,
            "oil": ~(water | bitumen | light),
            "bitumen": bitumen,
        }


@dataclass(frozen=True)
class CutoffLine:
    """Hydrocarbon above a line of T1/T2 against T2, water below; level beyond the line's ends."""

    t2_ms: tuple[float, ...]
    ratio: tuple[float, ...]
    needs = "t1_t2_ratio"

    def __post_init__(self) -> None:
        rising_axis(self.t2_ms, "the cutoff line's T2")
        require_positive(ratio=self.ratio)
        if len(self.ratio) != len(self.t2_ms):
            raise InputError("the cutoff line needs one ratio for each T2")

    def ratio_at(self, t2_ms: FloatArray) -> FloatArray:
        return np.exp(np.interp(np.log(t2_ms), np.log(self.t2_ms), np.log(self.ratio)))

    def fluids(self, row: FloatArray, t2_ms: FloatArray) -> dict[str, BoolArray]:
        above = row > self.ratio_at(t2_ms)
        return {"water": ~above, "hydrocarbon": above}


@dataclass(frozen=True)
class LabCutoffs:
    """In the lab's even field, macropore T1/T2 over 1.5 is hydrocarbon (Chen, 2019).

    Signal under ``macropore_ms`` is parted into water and bitumen as it is downhole.
    """

    water_ratio: float = 1.5
    macropore_ms: float = 36.6
    bitumen_ratio: float = 4.5
    needs = "t1_t2_ratio"

    def fluids(self, row: FloatArray, t2_ms: FloatArray) -> dict[str, BoolArray]:
        macropore = t2_ms >= self.macropore_ms
        water = row < np.where(macropore, self.water_ratio, self.bitumen_ratio)
        return {"water": water, "hydrocarbon": ~water & macropore, "bitumen": ~water & ~macropore}


@dataclass(frozen=True)
class DiffusivityCutoff:
    """Methane above one diffusivity and liquids below: 3 um2/ms in the lab (Chen, 2019)."""

    d_um2_ms: float = 3.0
    needs = "d_um2_ms"

    def fluids(self, row: FloatArray, t2_ms: FloatArray) -> dict[str, BoolArray]:
        return {"liquid": row <= self.d_um2_ms, "methane": row > self.d_um2_ms}


@dataclass(frozen=True)
class DiffusionLines:
    """The water, oil and gas lines of a D-T2 map. A point goes to the nearest line in log D.

    Dead alkanes follow D = ``oil_slope_um2_ms2`` T2. Under ``unresolved_ms`` the signal decays
    before diffusion can mark it, and counts as water.
    """

    water_d_um2_ms: float
    gas_d_um2_ms: float
    oil_slope_um2_ms2: float = 5e-4
    unresolved_ms: float = 33.0
    needs = "d_um2_ms"

    def __post_init__(self) -> None:
        require_positive(**vars(self))
        if self.gas_d_um2_ms <= self.water_d_um2_ms:
            raise InputError("the gas line is not above the water line", remedy="Check both.")

    def lines(self, t2_ms: FloatArray) -> dict[str, FloatArray]:
        return {
            "water": np.full(t2_ms.shape, self.water_d_um2_ms),
            "light": np.full(t2_ms.shape, self.gas_d_um2_ms),
            "oil": self.oil_slope_um2_ms2 * t2_ms,
        }

    def fluids(self, row: FloatArray, t2_ms: FloatArray) -> dict[str, BoolArray]:
        lines = self.lines(t2_ms)
        nearest = np.argmin([abs(np.log(row / line)) for line in lines.values()], axis=0)
        nearest[t2_ms < self.unresolved_ms] = 0
        return {fluid: nearest == index for index, fluid in enumerate(lines)}


def cutoff_line(water: DistributionMap, hydrocarbon: DistributionMap) -> CutoffLine:
    """The line halfway, in log ratio, between two end members' (T1/T2)LM curves (Chen, 2019).

    It spans the T2 where either has signal; each curve is held level beyond its own.
    """
    members = []
    for name, member in (("water", water), ("hydrocarbon", hydrocarbon)):
        curve = log_mean_curve(ratio_map(member), least_share=0.05)
        known = np.isfinite(curve)
        if curve.ndim != 1 or not known.any():
            raise InputError(f"the {name} end member must be one map with signal in it")
        members.append(CutoffLine(tuple(member.t2_ms[known]), tuple(curve[known])))
    low, high = min(m.t2_ms[0] for m in members), max(m.t2_ms[-1] for m in members)
    t2_ms = np.geomspace(low, high, 1 + int(np.ceil(4 * np.log10(high / low))))
    water_ratio, hydrocarbon_ratio = (member.ratio_at(t2_ms) for member in members)
    if np.mean(hydrocarbon_ratio > water_ratio) <= 0.5:
        raise InputError(
            "the hydrocarbon end member's T1/T2 is not above the water's, so no line parts them",
            remedy="Check that the two are not swapped.",
        )
    ratio = np.sqrt(water_ratio * hydrocarbon_ratio)
    return CutoffLine(tuple(t2_ms.tolist()), tuple(ratio.tolist()))


def _points_in_bins(centres: FloatArray) -> FloatArray:
    edges = np.log(log_edges(centres))
    along = (np.arange(_POINTS_PER_SIDE) + 0.5) / _POINTS_PER_SIDE
    return np.exp(edges[:-1, None] + np.diff(edges)[:, None] * along)


def _fluids_at(
    row: FloatArray, t2_ms: FloatArray, fluid_map: DistributionMap, rule: TypingRule
) -> Mapping[str, BoolArray]:
    if fluid_map.row_quantity == "t1_ms" and rule.needs == "t1_t2_ratio":
        return rule.fluids(row / t2_ms, t2_ms)
    if fluid_map.row_quantity != rule.needs:
        raise InputError(
            f"this rule needs {rule.needs} on the map's rows, not {fluid_map.row_quantity}",
            remedy="Use T1/T2 cutoffs on a T1-T2 map, and diffusion lines on a D-T2 map.",
        )
    return rule.fluids(row, t2_ms)


def cell_shares(fluid_map: DistributionMap, rule: TypingRule) -> dict[str, FloatArray]:
    """For each of ``rule``'s fluids, the share of each cell's area that is that fluid."""
    row, t2_ms = np.broadcast_arrays(
        _points_in_bins(fluid_map.row_axis)[:, :, None, None], _points_in_bins(fluid_map.t2_ms)
    )
    fluids = _fluids_at(row, t2_ms, fluid_map, rule)
    return {fluid: points.mean(axis=(1, 3)) for fluid, points in fluids.items()}


def fluid_volumes(fluid_map: DistributionMap, rule: TypingRule) -> dict[str, FloatArray]:
    """The amplitude of each of ``rule``'s fluids, cell by cell.

    They add up to the map's total, and are at HI = 1 like the map.

    >>> two_spots = DistributionMap([100, 110, 900], [100, 110], [[0.1, 0], [0, 0], [0.05, 0]])
    >>> {name: float(v) for name, v in fluid_volumes(two_spots, DownholeCutoffs()).items() if v}
    {'water': 0.1, 'light': 0.05}
    """
    return {
        fluid: np.tensordot(fluid_map.amplitude, shares, axes=2)
        for fluid, shares in cell_shares(fluid_map, rule).items()
    }


def ridge_volumes(
    fluid_map: DistributionMap, rule: TypingRule, unresolved_below: float = 0.0
) -> dict[str, FloatArray]:
    """The amplitude of each of ``rule``'s fluids at each depth, for maps that noise has blurred.

    Smoothing spreads a peak across any cutoff near it, but leaves its log mean in place. So each
    T2 column is cut at its troughs, and each piece goes whole to the fluid at its log mean. A
    piece whose log mean is under ``unresolved_below``, in the rows' unit, is water.
    """
    columns = np.swapaxes(np.nan_to_num(fluid_map.amplitude), -1, -2)
    rises = np.diff(columns, axis=-1, prepend=np.inf) > 0
    starts_piece = rises & ~np.roll(rises, 1, axis=-1)
    starts_piece[..., 0] = True
    starts = np.flatnonzero(starts_piece)
    amplitude = np.add.reduceat(columns.ravel(), starts)
    moment = np.add.reduceat((columns * np.log(fluid_map.row_axis)).ravel(), starts)
    row = np.exp(np.divide(moment, amplitude, out=np.zeros(starts.size), where=amplitude > 0))
    depth, column = np.divmod(starts // fluid_map.row_axis.size, fluid_map.t2_ms.size)
    total, volumes = fluid_map.total, {}
    for fluid, is_fluid in _fluids_at(row, fluid_map.t2_ms[column], fluid_map, rule).items():
        counted = np.where(row < unresolved_below, fluid == "water", is_fluid)
        volume = np.bincount(depth, amplitude * counted, minlength=total.size)
        volumes[fluid] = np.where(np.isnan(total), np.nan, volume.reshape(total.shape))
    return volumes
