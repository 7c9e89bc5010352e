"""Reasons to distrust a lab inversion, and why a fit stops short of the noise."""

from __future__ import annotations

import numpy as np

from logcore.inversion.result import Inversion
from logcore.model.arrays import FloatArray
from logcore.model.errors import Note

_FIRST_ECHOES = 10
# A sharp peak between two bins is missed by up to this share of the signal.
_BIN_ERROR = 1e-4


def _causes(residual: FloatArray, fit: FloatArray, noise: float, cpmg: bool) -> dict[str, float]:
    """The sum of squares beyond the noise that each known fault takes up, one after the other."""
    left = np.array(residual)
    rows, echoes = left.shape
    found = {}

    def take(cause: str, part: FloatArray, freedom: float) -> None:
        found[cause] = float(np.vdot(part, part)) - freedom * noise**2
        left[...] -= part

    if cpmg and echoes >= 10 * _FIRST_ECHOES:
        swing = (-1.0) ** np.arange(echoes) * np.ones((rows, 1))
        shapes = np.column_stack([(swing * fit).ravel(), swing.ravel()])
        part = shapes @ np.linalg.lstsq(shapes, left.ravel())[0]
        take(
            "odd and even echoes differ, as imperfect pulses make them", part.reshape(left.shape), 2
        )
        early = left * (np.arange(echoes) < _FIRST_ECHOES)
        take(
            f"the first {_FIRST_ECHOES} echoes swing with pulse transients",
            early,
            rows * _FIRST_ECHOES,
        )
        offsets = left.mean(axis=1, keepdims=True) * np.ones(echoes)
        take("the echoes have an offset, which fitting a baseline removes", offsets, rows)
    if rows > 2:
        gains = np.vecdot(left, fit) / np.maximum(np.vecdot(fit, fit), 1e-300)
        take("the amplitude drifts from step to step", gains[:, None] * fit, rows)
        vectors = np.linalg.eigh(left @ left.T)[1][:, -2:]
        take(
            "the instrument put the same ripple on every train",
            vectors @ (vectors.T @ left),
            2 * (np.sqrt(rows) + np.sqrt(echoes)) ** 2,
        )
    return found


def _within_bin_error(inversion: Inversion) -> bool:
    return bool(inversion.misfit * inversion.noise < _BIN_ERROR * np.abs(inversion.data).max())


def _misfit_note(inversion: Inversion) -> Note | None:
    residual = np.atleast_2d(inversion.residual)
    if inversion.misfit < 1.2 + 2 / np.sqrt(residual.size):
        return None
    if _within_bin_error(inversion):
        text = (
            f"The fit misses the data by {inversion.misfit:.3g} times the noise, because the noise "
            "is finer than these bins can follow. That is harmless; inversion.bins lowers it."
        )
        return Note("hint", text)
    excess = float(np.vdot(residual, residual)) - residual.size * inversion.noise**2
    cpmg = inversion.measurement.steps.encoding == "t2"
    causes = _causes(residual, np.atleast_2d(inversion.fit), inversion.noise, cpmg)
    ranked = sorted(causes.items(), key=lambda cause: -cause[1])
    reasons = [
        f"{cause} ({min(100 * squares / excess, 100):.0f} % of the excess)"
        for cause, squares in ranked
        if squares > 0.15 * excess
    ]
    why = "; ".join(reasons) or (
        "of something other than the usual faults: check the sequence, the bins and the weight"
    )
    text = f"The fit misses the data by {inversion.misfit:.3g} times the noise, because {why}."
    return Note("warning", text)


def _first_echo_note(inversion: Inversion) -> Note | None:
    """The first echoes set the total, but are too few to show in the misfit."""
    if inversion.measurement.steps.encoding != "t2":
        return None
    residual = np.atleast_2d(inversion.residual)[:, :_FIRST_ECHOES]
    worst = float(np.abs(residual).max())
    share = worst / float(np.abs(inversion.data).max())
    if worst < 6 * inversion.noise * max(inversion.misfit, 1.0) or share < 0.02:
        return None
    straying = int(np.flatnonzero(np.abs(residual).max(axis=0) > worst / 3)[-1]) + 1
    text = (
        f"The first echoes stray from the fit by up to {100 * share:.0f} % of the signal, which "
        f"makes the total uncertain. Compare with --skip-echoes {straying}."
    )
    return Note("warning", text)


def _range_notes(inversion: Inversion) -> list[Note]:
    """Signal that the steps did not cover, which is extrapolated and not measured."""
    measurement, notes = inversion.measurement, []
    axes = [(measurement.steps, inversion.distribution)]
    if measurement.rows is not None and inversion.map is not None:
        axes.append((measurement.rows, inversion.map.row_projection))
    for steps, distribution in axes:
        if steps.encoding == "d" or inversion.total <= 0:
            continue
        name, first, last = steps.encoding.upper(), steps.values.min(), steps.values.max()
        slow = 1 - float(distribution.below(last / (2 if name == "T2" else 3))) / inversion.total
        if slow > 0.05:
            text = (
                f"{100 * slow:.0f} % of the signal has a {name} too long for steps that end at "
                f"{last:.4g} ms, so the log mean is uncertain. It may also be a baseline offset."
            )
            notes.append(Note("warning", text))
        fast = float(distribution.below(2 * max(first, distribution.axis[0]))) / inversion.total
        if fast > 0.1:
            text = (
                f"{100 * fast:.0f} % of the signal lies at the shortest {name} that the steps can "
                "see, and faster signal may be missed."
            )
            notes.append(Note("warning", text))
    return list(dict.fromkeys(notes))


def diagnose(inversion: Inversion, scatter: float) -> list[Note]:
    """``scatter`` is what stood for the noise in the weight and the standard errors."""
    notes = []
    if not inversion.converged:
        notes.append(Note("warning", "The solver did not converge. Raise the smoothing weight."))
    if inversion.total <= 3 * inversion.total_sd or inversion.total <= 0:
        notes.append(Note("warning", "The signal cannot be told from the noise."))
    start = inversion.recovery_start
    if start is not None and min(abs(start + 1), abs(start)) > 0.03:
        kind, ideal = ("inversion", -1) if start < -0.15 else ("saturation", 0)
        text = (
            f"The {kind} pulse is imperfect: recovery starts from {start:.3f} of equilibrium, not "
            f"{ideal}. Signal with a T1 below the first delay would look the same."
        )
        notes.append(Note("assumed", text))
    notes += filter(None, (_misfit_note(inversion), _first_echo_note(inversion)))
    if scatter > 5 * inversion.noise and not _within_bin_error(inversion):
        text = (
            f"The data stray smoothly from any distribution, by {scatter / inversion.noise:.0f} "
            "times what noise would give. The smoothing and the standard errors allow for it."
        )
        notes.append(Note("warning", text))
    wait_ms = inversion.measurement.facts.wait_time_ms
    if wait_ms and inversion.measurement.sequence == "t2" and inversion.total > 0:
        slow = 1 - float(inversion.distribution.below(wait_ms / 3)) / inversion.total
        if slow > 0.05:
            text = (
                f"{100 * slow:.0f} % of the signal has a T2 over a third of the {wait_ms:g} ms "
                "wait between scans, so it was not fully polarised and the total is low."
            )
            notes.append(Note("warning", text))
    return notes + _range_notes(inversion)
