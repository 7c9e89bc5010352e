"""Logs with several trains to a T1-T2 or D-T2 map at every depth."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from logcore.inversion.compression import compress
from logcore.inversion.logs import log_t2_axis, quality_notes, require_trains
from logcore.inversion.parallel import Progress, for_each_block, single_threaded_blas
from logcore.inversion.trains import (
    JointTrains,
    Stacking,
    is_edited,
    join_trains,
    prepare_train,
    same,
    shares_apparent_t2,
)
from logcore.inversion.weight import make_solver, solve
from logcore.model.arrays import BoolArray, FloatArray, require_positive, rising_axis
from logcore.model.distribution import DistributionMap
from logcore.model.errors import InputError, Note
from logcore.model.nmr import EchoTrains, NmrLog
from logcore.model.settings.inversion import InversionSettings
from logcore.physics.sequences import cpmg_kernel, polarisation, train_kernel

if TYPE_CHECKING:
    import pandas as pd

MapKind = Literal["t1-t2", "d-t2"]

_ROWS = 24
_MOST_T2_BINS = 32
_BLOCK_ROWS = 128
_USUAL_T1_T2_RATIO = 1.65
_LONGEST_T1_MS = 10000.0


@dataclass(frozen=True, eq=False)
class LogMaps:
    """A map for each row of a log; null rows are NaN.

    On a T1-T2 map, T2 is the main train's apparent T2 and amplitudes are fully polarised. On a
    D-T2 map, T2 is free of diffusion and amplitudes are polarised as in the main train.
    ``noise`` has a value for each of ``train_names``; the other arrays have one for each row.
    """

    kind: MapKind
    maps: DistributionMap
    train_names: tuple[str, ...]
    noise: tuple[float, ...]
    weight: FloatArray = field(repr=False)
    misfit: FloatArray = field(repr=False)
    converged: BoolArray = field(repr=False)
    notes: tuple[Note, ...]

    def to_dataframe(self) -> pd.DataFrame:
        """A row for each depth."""
        import pandas as pd

        return pd.DataFrame(
            {
                "porosity": self.maps.total,
                "t2lm_ms": self.maps.t2_projection.log_mean,
                "t1lm_ms"
                if self.kind == "t1-t2"
                else "dlm_um2_ms": self.maps.row_projection.log_mean,
                "weight": self.weight,
                "misfit": self.misfit,
            }
        )


def _trains_for(nmr: NmrLog, kind: MapKind) -> list[EchoTrains]:
    """The trains that a map can use, or none if they would not fix its rows."""
    main = nmr.trains[0]
    if kind == "t1-t2":
        trains = [train for train in nmr.trains if shares_apparent_t2(train, main)]
        varied = any(not same(train.wait_time_ms, main.wait_time_ms) for train in trains)
        return trains if varied else []
    if all(shares_apparent_t2(train, main) for train in nmr.trains):
        return []
    # A short wait would pass for diffusion unless T1 were known, so it is used only if it must be.
    alike = [train for train in nmr.trains if same(train.wait_time_ms, main.wait_time_ms)]
    enough = any(not shares_apparent_t2(train, main) for train in alike)
    return alike if enough else list(nmr.trains)


def map_kinds(nmr: NmrLog) -> tuple[MapKind, ...]:
    """The maps that a log's trains allow: T1-T2 from wait times, D-T2 from spacings or editing."""
    kinds: tuple[MapKind, ...] = ("t1-t2", "d-t2")
    return tuple(kind for kind in kinds if nmr.trains and _trains_for(nmr, kind))


def _t1_matrix(joint: JointTrains, t1_ms: FloatArray, t2_ms: FloatArray) -> FloatArray:
    return joint.stack(
        [
            np.kron(
                polarisation(prepared.train.wait_time_ms, t1_ms),
                prepared.kernel.basis.T @ cpmg_kernel(prepared.train.time_ms, t2_ms),
            )
            for prepared in joint.trains
        ]
    )


def _d_matrix(
    joint: JointTrains,
    d_um2_ms: FloatArray,
    t2_ms: FloatArray,
    gradients_g_cm: ArrayLike,
    gradient_weights: ArrayLike | None,
    ratio: float,
) -> FloatArray:
    main_share = polarisation(joint.trains[0].train.wait_time_ms, ratio * t2_ms)
    matrices = []
    for prepared in joint.trains:
        train = prepared.train
        diffusion = train_kernel(
            train.time_ms,
            np.inf,
            d_um2_ms=d_um2_ms,
            echo_spacing_ms=train.echo_spacing_ms,
            gradients_g_cm=gradients_g_cm,
            gradient_weights=gradient_weights,
            long_spacing_ms=train.long_spacing_ms if is_edited(train) else None,
            long_echoes=train.long_echoes,
        )
        share = polarisation(train.wait_time_ms, ratio * t2_ms) / main_share
        decays = share * cpmg_kernel(train.time_ms, t2_ms)
        basis = prepared.kernel.basis.T
        matrices.append(np.hstack([(basis * column) @ decays for column in diffusion.T]))
    return joint.stack(matrices)


def _choose(nmr: NmrLog, kind: MapKind | None) -> MapKind:
    require_trains(nmr)
    kinds = map_kinds(nmr)
    if not kinds or (kind is not None and kind not in kinds):
        raise InputError(
            f"the log's trains give no {kind.upper() + ' ' if kind else ''}map",
            remedy="A T1-T2 map needs several wait times, and a D-T2 map several echo spacings.",
        )
    return kind or kinds[0]


def _row_axis(kind: MapKind, joint: JointTrains, t2_ms: FloatArray) -> FloatArray:
    if kind == "d-t2":
        return np.geomspace(0.01, 300.0, _ROWS)
    # A component that the longest wait barely polarises would turn noise into porosity.
    longest_ms = joint.trains[0].train.wait_time_ms or np.inf
    return np.geomspace(t2_ms[0], max(min(_LONGEST_T1_MS, longest_ms), 10 * t2_ms[0]), _ROWS)


def invert_log_maps(
    nmr: NmrLog,
    settings: InversionSettings | None = None,
    depth_order: NDArray[np.intp] | None = None,
    *,
    kind: MapKind | None = None,
    gradients_g_cm: Sequence[float] | None = None,
    gradient_weights: Sequence[float] | None = None,
    row_axis: ArrayLike | None = None,
    depth: FloatArray | None = None,
    progress: Progress | None = None,
) -> LogMaps:
    """Invert each depth's trains together, each weighted by its noise (Trevizan, 2017, sec. 4.2).

    The kernel need not be separable. ``kind`` defaults to the first of :func:`map_kinds`; a D-T2
    map needs the tool's gradients. A map has 24 rows and at most 32 T2 bins, 6 kB a depth, and
    little other memory is used. Stacking is as in :func:`~logcore.inversion.logs.invert_log`.
    """
    kind = _choose(nmr, kind)
    settings = settings or InversionSettings()
    if kind == "d-t2" and (gradients_g_cm is None or len(gradients_g_cm) == 0):
        raise InputError(
            "a D-T2 map needs the tool's field gradient",
            remedy="Set tool.name or tool.gradients_g_cm.",
        )
    require_positive(gradients_g_cm=gradients_g_cm)
    trains, count = _trains_for(nmr, kind), len(nmr.trains[0].amplitude)
    t2_ms = log_t2_axis(trains, settings, min(settings.bins, _MOST_T2_BINS))
    stacking = Stacking.of(settings.stack, count, depth_order, depth)
    with single_threaded_blas():
        joint, notes = join_trains([prepare_train(train, stacking, t2_ms[0]) for train in trains])
        # A train that is null throughout may have been the one that the map needs.
        _choose(NmrLog(tuple(prepared.train for prepared in joint.trains)), kind)
        axis = _row_axis(kind, joint, t2_ms) if row_axis is None else rising_axis(row_axis, "rows")
        kept = np.ones((axis.size, t2_ms.size), dtype=np.bool_)
        if kind == "t1-t2":
            matrix = _t1_matrix(joint, axis, t2_ms)
            if settings.t1_at_least_t2 is not False:
                # The cell that holds the diagonal is kept, so that T1 = T2 can be fitted.
                half_cell = np.sqrt(axis[1] / axis[0]) if axis.size > 1 else 1.0
                kept = half_cell * axis[:, None] >= np.minimum(t2_ms, axis[-1])
        else:
            ratio = settings.t1_t2_ratio or _USUAL_T1_T2_RATIO
            matrix = _d_matrix(
                joint, axis, t2_ms, np.asarray(gradients_g_cm), gradient_weights, ratio
            )
            if settings.t1_t2_ratio is None and not joint.one_wait:
                text = (
                    f"The D-T2 map joins wait times at T1/T2 = {ratio:g}. "
                    "Set inversion.t1_t2_ratio."
                )
                notes.append(Note("assumed", text))
        cells, weight, misfit, converged = _invert(
            joint, matrix, kept, settings, stacking, progress
        )
    return LogMaps(
        kind,
        DistributionMap(axis, t2_ms, cells, "t1_ms" if kind == "t1-t2" else "d_um2_ms"),
        tuple(prepared.train.name for prepared in joint.trains),
        tuple(prepared.noise for prepared in joint.trains),
        weight,
        misfit,
        converged,
        (*notes, *quality_notes(misfit, converged, f"{kind.upper()} map")),
    )


def _invert(
    joint: JointTrains,
    matrix: FloatArray,
    kept: BoolArray,
    settings: InversionSettings,
    stacking: Stacking,
    progress: Progress | None,
) -> tuple[FloatArray, FloatArray, FloatArray, BoolArray]:
    columns = np.flatnonzero(kept)
    kernel = compress(matrix[:, columns], tolerance=1e-5)
    solver = make_solver(kernel.matrix, settings.smoothing, kept)
    count = joint.usable.size
    cells = np.full((count, kept.size), np.nan)
    weight, misfit = np.full((2, count), np.nan)
    converged = np.zeros(count, dtype=np.bool_)
    usable = stacking.order[joint.usable[stacking.order]]

    def invert_block(block: slice) -> None:
        rows = usable[block]
        solved = solve(solver, joint.rows(rows, kernel), settings)
        cells[rows] = 0.0
        cells[rows[:, None], columns] = solved.bins
        weight[rows], converged[rows] = solved.weight, solved.converged
        misfit[rows] = joint.misfit(rows, solved.squares)

    for_each_block(usable.size, invert_block, progress, _BLOCK_ROWS)
    return cells.reshape(count, *kept.shape), weight, misfit, converged
