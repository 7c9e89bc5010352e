"""Any lab measurement to its distribution or map."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from logcore.inversion.compression import compress, compress_separable
from logcore.inversion.diagnosis import diagnose
from logcore.inversion.preparation import Phased, phase, quadrature_noise, subtract_background
from logcore.inversion.result import Inversion
from logcore.inversion.solver import DENSE_BINS, Solver
from logcore.inversion.weight import Compressed, Solved, make_solver, solve, solve_at
from logcore.model.arrays import BoolArray, FloatArray, require_positive, rising_axis
from logcore.model.distribution import Distribution, DistributionMap
from logcore.model.errors import InputError, Note
from logcore.model.measurement import Measurement, Steps
from logcore.model.settings.inversion import InversionSettings, Smoothing
from logcore.physics.sequences import cpmg_kernel, diffusion_kernel, recovery_kernel

MAX_CELLS = 128 * 128
# Noise-free data are given this share of their signal as noise: compression loses about as much.
_NOISE_FLOOR = 1e-6


def default_axis(steps: Steps, bins: int) -> FloatArray:
    """The values that ``steps`` can tell apart.

    Times run from the first step to three times the last (T2) or to the last (T1, where a
    component that never recovers looks like a poor pulse).
    """
    first, last = steps.values[steps.values > 0].min(), steps.values.max()
    if steps.encoding == "d":
        return np.geomspace(0.02 / last, max(3 / first, 30 / last), bins)
    if steps.encoding == "t2":
        # A first echo at half the spacing does not resolve anything shorter.
        first = max(first, np.diff(np.unique(steps.values))[0])
    return np.geomspace(first, last * (3 if steps.encoding == "t2" else 1), bins)


def _t2_axis(steps: Steps, settings: InversionSettings) -> FloatArray:
    """The default axis, with the ends that ``settings`` give to a time axis."""
    axis = default_axis(steps, settings.bins)
    if steps.encoding == "d":
        return axis
    low, high = settings.t2_min_ms or axis[0], settings.t2_max_ms or axis[-1]
    if low >= high:
        raise InputError(
            f"the bins would run from {low:g} to {high:g} ms",
            remedy="Check the time unit, inversion.t2_min_ms and inversion.t2_max_ms.",
        )
    return np.geomspace(low, high, settings.bins)


def _kernel(steps: Steps, axis: FloatArray, start: float) -> FloatArray:
    if steps.encoding == "t1":
        return recovery_kernel(steps.values, axis, start)
    return (cpmg_kernel if steps.encoding == "t2" else diffusion_kernel)(steps.values, axis)


class _Problem:
    """One measurement on one grid. A single series is a map with one row."""

    def __init__(
        self, measurement: Measurement, data: FloatArray, grid: _Grid, fit_baseline: bool
    ) -> None:
        self.measurement, self.grid, self.fit_baseline = measurement, grid, fit_baseline
        self.data = np.atleast_2d(data)
        self.floor = _NOISE_FLOOR * float(np.abs(data).max())
        self.recovers = "t1" in measurement.sequence
        self.columns = _kernel(measurement.steps, grid.columns, -1.0)
        self._echoes = compress(self._centred(self.columns.T).T)

    def _centred(self, rows: FloatArray) -> FloatArray:
        """A free baseline is the same as taking the mean out of the data and of the kernel."""
        return rows - rows.mean(axis=-1, keepdims=True) if self.fit_baseline else rows

    def _kernels(self, start: float) -> tuple[FloatArray, FloatArray]:
        if self.measurement.rows is None or self.grid.rows is None:
            return np.ones((1, 1)), _kernel(self.measurement.steps, self.grid.columns, start)
        return _kernel(self.measurement.rows, self.grid.rows, start), self.columns

    def compressed(
        self, start: float, noise: float, smoothing: Smoothing = "amplitude"
    ) -> tuple[Solver, Compressed]:
        rows, columns = self._kernels(start)
        echoes = compress(columns) if self.measurement.sequence == "t1" else self._echoes
        kernel = compress_separable(compress(rows), echoes)
        data, outside = kernel.project(self._centred(self.data))
        kept = self.grid.kept
        solver: Solver
        if smoothing == "amplitude" and kept.ndim == 2 and kept.sum() > DENSE_BINS:
            from logcore.inversion.separable import SeparableSolver

            solver = SeparableSolver(kernel, kept)
        else:
            solver = make_solver(kernel.matrix[:, kept.ravel()], smoothing, kept)
        return solver, Compressed(data, outside, np.array([noise**2]), self.data.size)

    def predict(self, cells: FloatArray, start: float) -> tuple[FloatArray, float | None]:
        """The fitted data and the mean baseline in them."""
        rows, columns = self._kernels(start)
        fit = rows @ np.atleast_2d(cells) @ columns.T
        if not self.fit_baseline:
            return fit, None
        offsets = (self.data - fit).mean(axis=1, keepdims=True)
        return fit + offsets, float(offsets.mean())

    def residual_noise(self, start: float) -> float:
        """The noise, from what no distribution can fit."""
        solver, rows = self.compressed(start, 1.0)
        spare = rows.count - solver.terms
        if spare >= 50:
            return float(np.sqrt(rows.outside[0] / spare))
        light = solve_at(solver, rows, 1e-9 * solver.spectrum[0][-1:])
        spare = rows.count - float(solver.freedom(light.bins, light.weight)[0])
        return float(np.sqrt(light.squares[0] / max(spare, 1.0)))

    def nominal_start(self) -> float:
        """-1 for an inversion recovery and 0 for a saturation recovery, from the data."""
        steps = self.measurement.rows or self.measurement.steps
        series = self.data[0] if self.measurement.rows is None else self.data[:, :8].mean(axis=1)
        return -1.0 if series[np.argmin(steps.values)] < -0.15 * np.abs(series).max() else 0.0

    def best_start(self, noise: float, settings: InversionSettings) -> float:
        """The recovery start of least objective, at the weight that suits the nominal one."""
        from scipy.optimize import minimize_scalar

        nominal = self.nominal_start()
        pilot = solve(*self.compressed(nominal, noise), _automatic(settings))

        def objective(start: float) -> float:
            solver, rows = self.compressed(start, noise)
            solved = solve_at(solver, rows, pilot.weight, pilot.bins)
            return float(solved.squares[0] + pilot.weight[0] * solver.roughness(solved.bins)[0])

        bounds = (-1.05, -0.15) if nominal else (-0.3, 0.3)
        found = minimize_scalar(objective, bounds=bounds, options={"xatol": 2e-4})
        # A perfect pulse is kept unless the data speak against it.
        return float(found.x) if objective(nominal) - found.fun > 4 * noise**2 else nominal


def _automatic(settings: InversionSettings) -> InversionSettings:
    return settings.model_copy(update={"weight": None, "weight_rule": "auto"})


@dataclass(frozen=True, eq=False)
class _Grid:
    rows: FloatArray | None = field(repr=False)
    columns: FloatArray = field(repr=False)
    kept: BoolArray = field(repr=False)

    def spread(self, values: FloatArray) -> FloatArray:
        """Values for the kept cells, on the whole grid."""
        whole = np.zeros(self.kept.shape)
        whole[self.kept] = values
        return whole


def _grid(
    measurement: Measurement,
    settings: InversionSettings,
    axis: FloatArray | None,
    row_axis: FloatArray | None,
) -> _Grid:
    columns = _t2_axis(measurement.steps, settings) if axis is None else rising_axis(axis, "axis")
    steps = measurement.rows
    if steps is None:
        return _Grid(None, columns, np.ones(columns.size, dtype=np.bool_))
    if row_axis is not None:
        rows = rising_axis(row_axis, "row_axis")
    elif steps.encoding == "t2":
        # A first train's steps are coarser than echoes, and what decays between two is unseen.
        shortest = max(columns[0], np.diff(np.unique(steps.values))[0] / 3)
        rows = np.geomspace(min(shortest, columns[-1] / 10), columns[-1], columns.size)
    else:
        rows = default_axis(steps, settings.bins)
    if rows.size * columns.size > MAX_CELLS:
        raise InputError(
            f"a map of {rows.size} by {columns.size} cells is more than echoes can resolve",
            remedy="Use at most 128 bins a side.",
        )
    kept = np.ones((rows.size, columns.size), dtype=np.bool_)
    if settings.t1_at_least_t2 and steps.encoding == "t1":
        kept = rows[:, None] >= columns * (1 - 1e-9)
        if not kept.any():
            raise InputError("no cell of the map has T1 >= T2", remedy="Check the time units.")
    return _Grid(rows, columns, kept)


def _noise(problem: _Problem, phased: Phased, start: float) -> float:
    found = None if phased.imaginary is None else quadrature_noise(phased.imaginary)
    if found is None:
        found = problem.residual_noise(start)
    return max(found, problem.floor)


def _without_trend(noise: float, residual: FloatArray, steps: Steps, floor: float) -> float:
    """The step-to-step scatter of a residual that is mostly smooth, else ``noise``.

    Otherwise data that are no decay at all would seem to fit to their noise.
    """
    in_order = (np.diff(steps.values) >= 0).all()
    changes = np.diff(residual if in_order else residual[:, np.argsort(steps.values)])
    scatter = float(np.sqrt(np.vdot(changes, changes) / changes.size / 2))
    return max(scatter, floor) if noise > 2 * scatter else noise


def _solve(
    problem: _Problem, start: float, noise: float, settings: InversionSettings
) -> tuple[Solved, FloatArray]:
    """The solution and its response to noise.

    Where the fit cannot reach the noise, the scatter that it does reach sets the weight and the
    uncertainty: otherwise an instrument's faults would be fitted as sharp, certain peaks.
    """
    solver, rows = problem.compressed(start, noise, settings.smoothing)
    scatter = max(noise, float(np.sqrt(rows.outside[0] / max(rows.count - solver.terms, 50))))
    rows = replace(rows, variance=np.array([scatter**2]))
    solved = solve(solver, rows, settings)
    scatter = max(scatter, float(np.sqrt(solved.squares[0] / rows.count)))
    return solved, scatter * solver.response(solved.bins[0], float(solved.weight[0]))


def invert_measurement(
    measurement: Measurement,
    settings: InversionSettings | None = None,
    *,
    noise: float | None = None,
    background: Measurement | None = None,
    fit_baseline: bool = False,
    recovery_start: float | None = None,
    axis: FloatArray | None = None,
    row_axis: FloatArray | None = None,
) -> Inversion:
    """Phase a measurement, subtract ``background``, and invert it (Trevizan, 2017, ch. 4).

    ``noise`` (of one point) is otherwise read from the imaginary channel or the residual, and
    ``recovery_start`` (-1 for a perfect inversion, 0 for a perfect saturation) is otherwise fitted.
    ``fit_baseline`` frees a constant offset in each CPMG train. ``axis`` and ``row_axis`` replace
    the bins that follow from the steps.
    """
    settings = settings or InversionSettings()
    require_positive(noise=noise)
    if fit_baseline and measurement.sequence == "t1":
        raise InputError(
            "a recovery's baseline cannot be told from its signal", remedy="Leave it out."
        )
    phased = phase(measurement)
    if background is not None:
        phased = subtract_background(phased, measurement, background)
    if not phased.real.any():
        raise InputError("every amplitude is zero", remedy="Check the file and its background.")
    grid = _grid(measurement, settings, axis, row_axis)
    problem = _Problem(measurement, phased.real, grid, fit_baseline)
    start = -1.0 if recovery_start is None else recovery_start
    if problem.recovers and recovery_start is None:
        start = problem.best_start(
            noise or _noise(problem, phased, problem.nominal_start()), settings
        )
    from_residual = noise is None and phased.imaginary is None
    noise = noise or _noise(problem, phased, start)
    solved, response = _solve(problem, start, noise, settings)

    cells = grid.spread(solved.bins[0])
    fit, baseline = problem.predict(cells, start)
    residual = problem.data - fit
    if from_residual:
        noise = _without_trend(noise, residual, measurement.steps, problem.floor)
    found_map = None
    if measurement.rows is not None and grid.rows is not None:
        found_map = DistributionMap(grid.rows, grid.columns, cells, measurement.rows.quantity)
    inversion = Inversion(
        Distribution(grid.columns, np.atleast_2d(cells).sum(axis=0), measurement.steps.quantity),
        found_map,
        measurement,
        data=phased.real,
        fit=fit.reshape(phased.real.shape),
        response=response,
        noise=noise,
        misfit=float(np.sqrt(np.vdot(residual, residual) / residual.size) / noise),
        weight=float(solved.weight[0]),
        converged=bool(solved.converged[0]),
        phase_deg=phased.phase_deg,
        baseline=baseline,
        recovery_start=start if problem.recovers else None,
    )
    notes: tuple[Note, ...] = (*measurement.notes, *phased.notes, *diagnose(inversion))
    return replace(inversion, notes=notes)
