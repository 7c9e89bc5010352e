"""Surface relaxivity as a log curve, from diffusion-editing echo trains (Trevizan, 2017)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from logcore.interpret.fractures import with_percentiles
from logcore.interpret.permeability import RELAXIVITY_CURVE
from logcore.inversion.parallel import single_threaded_blas
from logcore.inversion.trains import Stacking, is_edited, same
from logcore.lab.peaks import fast_side
from logcore.lab.relaxivity import MIN_LARGE_PORE_SHARE, frozen_distribution, windowed
from logcore.lab.relaxivity_regression import DiffusionTrain, Shells, regress
from logcore.model.arrays import FloatArray
from logcore.model.distribution import Distribution
from logcore.model.errors import InputError, Note
from logcore.model.log import Answers, Curve
from logcore.model.nmr import EchoTrains, NmrLog
from logcore.model.settings.coupling import RelaxivitySettings
from logcore.physics.restriction_by_t2 import crossover_t2_ms
from logcore.physics.sequences import editing_b_ms_um2

_BLOCK_ROWS = 200
# A relaxivity less certain than this, relative to itself, says nothing.
_MAX_ERROR = 0.5


def _editing_set(nmr: NmrLog) -> list[EchoTrains]:
    """The trains that differ only in their long echoes, least attenuated first."""
    edited = [train for train in nmr.trains if is_edited(train)]
    alike = [
        train
        for train in nmr.trains
        if edited
        and same(train.echo_spacing_ms, edited[0].echo_spacing_ms)
        and same(train.wait_time_ms, edited[0].wait_time_ms)
    ]
    if len(alike) < 2:
        raise InputError(
            "a relaxivity log needs a diffusion-editing train, and another train with the same "
            "short echo spacing and wait time",
            place="relaxivity.fit",
            remedy="Set long_spacing_ms and long_echoes in [[log.trains]], or turn it off.",
        )
    return sorted(alike, key=lambda train: train.long_echoes * (train.long_spacing_ms or 0) ** 3)


def _short_echoes(
    train: EchoTrains, gradients_g_cm: Sequence[float], stacking: Stacking
) -> DiffusionTrain:
    """The stacked echoes from the last long one on, in the order of depth."""
    spacing_ms = train.long_spacing_ms or train.echo_spacing_ms
    # The distribution already holds the loss that short echoes would have had in that time.
    b_ms_um2 = editing_b_ms_um2(gradients_g_cm, spacing_ms, train.long_echoes)
    b_ms_um2 *= max(1 - (train.echo_spacing_ms / spacing_ms) ** 2, 0.0)
    kept = train.time_ms >= 0.999 * train.long_echoes * spacing_ms
    echoes = train.amplitude[stacking.order][:, kept]
    usable = np.isfinite(echoes).all(axis=1) & echoes.any(axis=1)
    echoes[~usable] = 0.0
    stacking.average(echoes, usable, stacking.runs)
    echoes[~usable] = np.nan
    # Late echoes change little from one to the next, so their differences are noise.
    late = np.diff(echoes[usable, echoes.shape[1] // 2 :], axis=1)
    variance = max(float(np.mean(late**2)), 1e-8) if late.size else 1.0
    return DiffusionTrain(
        train.time_ms[kept], echoes, spacing_ms / 2, tuple(b_ms_um2), weight=1 / variance
    )


def _fit_rows(
    trains: Sequence[DiffusionTrain],
    t2: Distribution,
    rows: NDArray[np.intp],
    settings: RelaxivitySettings,
    shells: Shells,
) -> FloatArray:
    """Relaxivity, its relative error, D0 and the share of the signal in large pores."""
    reference, *others = (replace(train, amplitude=train.amplitude[rows]) for train in trains)
    t2 = Distribution(t2.axis, t2.amplitude[rows])
    fit = regress(others, t2, reference, settings, shells)
    time_ms = np.sqrt(np.mean([train.diffusion_time_ms**2 for train in others]))
    small = fast_side(t2, crossover_t2_ms(fit.d0_um2_ms, time_ms, fit.relaxivity_um_s))
    share = 1 - (t2.amplitude * small).sum(axis=1) / t2.total
    resolved = fit.converged & ~fit.at_limit & (fit.relaxivity_error < _MAX_ERROR)
    answers = [fit.relaxivity_um_s, fit.relaxivity_error, fit.d0_um2_ms, share]
    return np.where(resolved, answers, np.nan)


def relaxivity_curves(
    nmr: NmrLog,
    gradients_g_cm: Sequence[float] | None,
    settings: RelaxivitySettings,
    depth_order: NDArray[np.intp] | None = None,
    depth: FloatArray | None = None,
    shell_weights: Sequence[float] | None = None,
) -> Answers:
    """``NMR_RHO`` with its percentiles, and ``NMR_D0``, when ``settings.fit`` is on.

    They are null where the echoes do not fix them. Stacking stops at gaps in ``depth``.
    """
    if not settings.fit:
        if any(is_edited(train) for train in nmr.trains):
            text = "relaxivity.fit = true gives a relaxivity curve from the editing trains."
            return Answers(notes=(Note("hint", text),))
        return Answers()
    acquired = _editing_set(nmr)
    if not gradients_g_cm:
        raise InputError(
            "a relaxivity log needs the tool's field gradient",
            place="relaxivity.fit",
            remedy="Set tool.name or tool.gradients_g_cm.",
        )
    count = len(acquired[0].amplitude)
    stacking = Stacking.of(settings.stack, count, depth_order, depth)
    trains = [_short_echoes(train, gradients_g_cm, stacking) for train in acquired]
    t2 = frozen_distribution(trains[0])
    trains = [windowed(train) for train in trains]
    complete = np.logical_and.reduce([np.isfinite(train.amplitude[:, 0]) for train in trains])
    usable = np.flatnonzero(complete & (t2.total > 0))
    shells = Shells.of(gradients_g_cm, acquired[0].echo_spacing_ms, shell_weights)

    answers = np.full((4, count), np.nan)
    with single_threaded_blas():
        for start in range(0, usable.size, _BLOCK_ROWS):
            rows = usable[start : start + _BLOCK_ROWS]
            answers[:, stacking.order[rows]] = _fit_rows(trains, t2, rows, settings, shells)
    relaxivity, error, d0, large_pore_share = answers

    notes = [Note("assumed", f"{RELAXIVITY_CURVE} takes water alone to fill the large pores.")]
    if unresolved := usable.size - int(np.isfinite(relaxivity).sum()):
        text = (
            f"{RELAXIVITY_CURVE} is null at {unresolved} of {usable.size} depths, where the echoes "
            "do not fix it. Raise relaxivity.stack, or set relaxivity.d0_um2_ms."
        )
        notes.append(Note("warning", text))
    if settings.tortuosity is None and (few := (large_pore_share < MIN_LARGE_PORE_SHARE).sum()):
        text = (
            f"{RELAXIVITY_CURVE} reads high at {few} depths, where most pores are too small for "
            "the short-time law. Setting relaxivity.tortuosity mends it."
        )
        notes.append(Note("warning", text))
    curves = with_percentiles(Curve(RELAXIVITY_CURVE, relaxivity, "UM/S", "Relaxivity"), error)
    if settings.d0_um2_ms is None:
        curves += (Curve("NMR_D0", d0, "UM2/MS", "Bulk diffusivity fitted with relaxivity"),)
    return Answers(curves, tuple(notes))
