"""What each component adds to the observations, and how that changes if its plug is off."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from logcore.interpret.composition.observations import Train
from logcore.interpret.composition.other_logs import Densities
from logcore.interpret.responses import spectrum as grid
from logcore.interpret.responses.apparent import polarised_share, t1_is_given, t1_nodes_ms
from logcore.interpret.responses.response import BOUND, Response
from logcore.interpret.responses.rock import Rock
from logcore.interpret.responses.setting import Setting
from logcore.model.arrays import BoolArray, FloatArray
from logcore.physics.sequences import cpmg_kernel, train_kernel

# Room for short-T2 signal that the plugs do not have, such as a shale's clay water.
_EXTRA_PEAKS = np.array([grid.log_normal(np.log10(t2_ms), 0.22) for t2_ms in (1.2, 4.0, 14.0)])
EXTRAS = len(_EXTRA_PEAKS)
# With no plug at all, pore sizes are a guess: signal may move freely among these peaks.
_ANY_PEAKS = np.array([grid.log_normal(log_t2, 0.17) for log_t2 in np.arange(1.3, 3.6, 0.25)])
_FREE_SHARE = 0.7
_RIPPLES = np.array(
    [wave(2 * np.pi * grid.LOG_T2 / period) for period in (1.3, 0.6) for wave in (np.sin, np.cos)]
).T / np.sqrt(2)
# Diffusivities this close in logarithm share a kernel, so that zones down a well reuse them.
_LOG_DIFFUSIVITY_STEP = 0.02


def diffusion_decay(train: Train, setting: Setting, d_um2_ms: float) -> FloatArray:
    """What diffusion in the tool's gradients leaves of each echo."""
    return train_kernel(
        train.time_ms,
        np.inf,
        d_um2_ms=d_um2_ms,
        echo_spacing_ms=train.echo_spacing_ms,
        gradients_g_cm=setting.tool.gradients_g_cm,
        gradient_weights=setting.tool.shell_weights,
        long_spacing_ms=train.long_spacing_ms,
        long_echoes=train.long_echoes,
    )[:, 0]


def train_diffusivity(train: Train, setting: Setting, fluid: str, depth: float | None) -> float:
    """Restricted diffusivity over the spacing that does most of the train's dephasing."""
    spacing_ms = (train.long_echoes and train.long_spacing_ms) or train.echo_spacing_ms
    return setting.diffusivity_um2_ms(setting.fluid(fluid, depth), spacing_ms)


class Kernels:
    """The terms that unit amplitude in each T2 bin gives, for any fluid in one well."""

    def __init__(self, trains: tuple[Train, ...], setting: Setting) -> None:
        self.trains, self.setting = trains, setting
        self._decays = [cpmg_kernel(train.time_ms, grid.T2_MS) for train in trains]
        for decays in self._decays:
            decays[decays < 1e-20] = 0.0
        self._made: dict[tuple[int, int], FloatArray] = {}

    def _diffusing(self, index: int, step: int) -> FloatArray:
        if (index, step) not in self._made:
            train = self.trains[index]
            left = diffusion_decay(train, self.setting, np.exp(step * _LOG_DIFFUSIVITY_STEP))
            self._made[index, step] = (train.projector * left) @ self._decays[index]
        return self._made[index, step]

    def of(self, response: Response, depth: float | None) -> FloatArray:
        """The kernel for unit volume, and its slopes with ln D and log10 T1: (3, terms, bins)."""
        hydrogen_index = self.setting.fluid(response.fluid, depth).hydrogen_index
        blocks = []
        for index, train in enumerate(self.trains):
            d_um2_ms = train_diffusivity(train, self.setting, response.fluid, depth)
            step = round(float(np.log(d_um2_ms)) / _LOG_DIFFUSIVITY_STEP)
            kernel = self._diffusing(index, step)
            by_diffusion = (self._diffusing(index, step + 1) - kernel) / _LOG_DIFFUSIVITY_STEP
            if train.wait_time_ms is None:
                blocks.append([kernel, by_diffusion, np.zeros_like(kernel)])
                continue
            t1_ms = t1_nodes_ms(response, self.setting, depth)
            share = polarised_share(t1_ms, train.wait_time_ms)
            by_t1 = (polarised_share(t1_ms * 10**0.01, train.wait_time_ms) - share) / 0.01
            blocks.append([kernel * share, by_diffusion * share, kernel * by_t1])
        return hydrogen_index * np.concatenate(blocks, axis=1)


@dataclass(frozen=True, eq=False)
class Linear:
    """The model about one set of shapes; each array has a row for each component.

    ``columns`` are the observations of unit volume and ``centred`` the same carried back, along
    the slopes, to the plugs' own shapes. ``own_error`` is a covariance for each component, and
    ``shared_error`` holds the slopes of errors that move several components at once.
    """

    shapes: FloatArray
    columns: FloatArray
    centred: FloatArray
    by_shift: FloatArray
    by_stretch: FloatArray
    own_error: FloatArray
    shared_error: FloatArray


class Design:
    """One zone's components: extra peaks, the plugs' bound peaks, water, then the hydrocarbons.

    Two rows follow the echo terms. The first is total porosity or, with ``densities``, density
    porosity, to which a light fluid adds more than its volume. The second is hydrocarbon less
    ``saturation`` times total porosity, which is zero if that saturation is right.
    """

    def __init__(
        self,
        rock: Rock,
        kernels: Kernels,
        depth: float | None,
        saturation: float,
        plug_shift_decades: float,
        densities: Densities | None = None,
    ) -> None:
        extras = [Response(BOUND, peak, "modelled") for peak in _EXTRA_PEAKS]
        self.responses = (*extras, *rock.responses)
        self.rock = rock
        self.water = EXTRAS + len(rock.bound)
        self.is_macro = np.arange(len(self.responses)) >= self.water
        self._shapes = np.array([response.shape for response in self.responses])
        of_extras = kernels.of(extras[0], depth)
        self._kernels = np.array(
            [of_extras] * EXTRAS + [kernels.of(response, depth) for response in rock.responses]
        )
        is_hydrocarbon = np.arange(len(self.responses)) > self.water
        self._other_logs = np.column_stack(
            [np.ones(is_hydrocarbon.size), is_hydrocarbon - saturation]
        )
        if densities is not None:
            fluids = [kernels.setting.fluid(r.fluid, depth) for r in rock.hydrocarbons]
            self._other_logs[is_hydrocarbon, 0] = [
                densities.reading(fluid.density_g_cm3) for fluid in fluids
            ]
        self._set_errors(kernels.setting, plug_shift_decades, is_hydrocarbon)

    def _set_errors(self, setting: Setting, shift: float, is_hydrocarbon: BoolArray) -> None:
        doubt = np.array([response.doubt_decades for response in self.responses])
        is_modelled = np.array([r.origin == "modelled" for r in self.responses]) & is_hydrocarbon
        # Bound water moves with saturation, and the log can place it. Bitumen does not, and
        # decays before the log could.
        is_seen = self._shapes @ grid.LOG_T2 > np.log10(3 * setting.tool.echo_spacing_ms)
        usual = np.where(self.is_macro, shift, np.where(is_seen, 0.1, 0.03))
        usual[self.water] /= np.sqrt(self.rock.water_plugs)
        self._shift_sd = np.hypot(usual, np.where(is_modelled, 0.6, 1.0) * doubt)
        self.stretch_sd = np.hypot(np.where(self.is_macro, 2 * shift, 0.08), 1.5 * doubt)
        self._ripple_sd = np.hypot(np.where(self.is_macro, shift / 2, 0.03), 2 * doubt)
        # Short-T2 signal that is not a plug's keeps its place. Were it free to slide out of the
        # tool's sight, it could hide any porosity that another log claims, such as kerogen's.
        is_fixed = np.array([r.origin == "modelled" for r in self.responses]) & ~self.is_macro
        self._shift_sd[is_fixed] = self.stretch_sd[is_fixed] = self._ripple_sd[is_fixed] = 0.0
        # Pores change along a well, and every fluid in them moves together.
        drift = -0.08 * np.expm1(-self.rock.plug_distance_m / 150)
        self._shared_shifts = np.array([drift * self.is_macro, 0.8 * doubt * is_modelled])
        self._diffusion_sd = np.hypot(setting.gradient_doubt, setting.pore_doubt) * self.is_macro
        self._t1_sd = np.array([0.02 if t1_is_given(r, setting) else 0.12 for r in self.responses])
        # A guess at T1/T2 that is wrong for one hydrocarbon is wrong for the others too.
        self._shared_t1_sd = np.where(self._t1_sd > 0.1, self._t1_sd, 0.0) * is_hydrocarbon
        gassy = {"C1": 1.0, "C2": 0.4, "C3": 0.15}
        per_gas = 0.015 if setting.conditions_are_known else 0.25
        self._amplitude_sd = np.array(
            [0.003 + per_gas * gassy.get(r.fluid, 0) for r in self.responses]
        )

    def unknown_pore_error(self, macropore_signal: float) -> FloatArray:
        """The covariance that leaves T2 little say when no plug ties it to the fluids."""
        moves = np.zeros((self._kernels.shape[2] + 2, len(_ANY_PEAKS)))
        if self.rock.has_no_plug:
            moves[:-2] = self._kernels[self.water, 0] @ (_ANY_PEAKS - _ANY_PEAKS.mean(axis=0)).T
        return (_FREE_SHARE * macropore_signal) ** 2 * moves @ moves.T

    @property
    def shift_covariance(self) -> FloatArray:
        return np.diag(self._shift_sd**2) + self._shared_shifts.T @ self._shared_shifts

    def linearise(self, shifts: FloatArray, stretches: FloatArray, wetness: float) -> Linear:
        """The model at moved shapes, with the water ``wetness`` of the way to filling its pores."""
        shapes = self._shapes.copy()
        filling = self.rock.full_water.shape - self.rock.water.shape
        shapes[self.water] += wetness * filling
        for index in np.flatnonzero((shifts != 0) | (stretches != 0)):
            shapes[index] = grid.warp(shapes[index], shifts[index], stretches[index])
        offsets = grid.LOG_T2 - (shapes @ grid.LOG_T2)[:, None]
        ripples = shapes[:, :, None] * (_RIPPLES - (shapes @ _RIPPLES)[:, None])
        variants = np.dstack([shapes, _outflow(shapes), _outflow(shapes * offsets), ripples])
        echoes = self._kernels[:, 0] @ variants
        by_diffusion, by_t1 = (self._kernels[:, 1:] @ shapes[:, None, :, None])[..., 0].swapaxes(
            0, 1
        )
        by_filling = np.zeros_like(by_t1)
        by_filling[self.water] = self._kernels[self.water, 0] @ filling

        count, terms = by_t1.shape
        slopes = np.zeros((count, terms + 2, echoes.shape[2] + 3))
        slopes[:, :terms] = np.dstack([echoes, by_diffusion, by_t1, by_filling])
        sds = np.column_stack(
            [self._amplitude_sd, self._shift_sd, self.stretch_sd]
            + [self._ripple_sd] * _RIPPLES.shape[1]
            + [0.5 * self._diffusion_sd, self._t1_sd, np.full(count, 0.25 * (wetness < 1))]
        )
        errors = slopes * sds[:, None]
        columns = np.hstack([echoes[:, :, 0], self._other_logs])
        by_shift, by_stretch = slopes[:, :, 1], slopes[:, :, 2]
        shared = [sd[:, None] * by_shift for sd in self._shared_shifts]
        shared += [self._diffusion_sd[:, None] * slopes[:, :, -3]]
        shared += [self._shared_t1_sd[:, None] * slopes[:, :, -2]]
        return Linear(
            shapes,
            columns,
            columns - shifts[:, None] * by_shift - stretches[:, None] * by_stretch,
            by_shift,
            by_stretch,
            errors @ errors.swapaxes(1, 2),
            np.array(shared),
        )


def _outflow(flux: FloatArray) -> FloatArray:
    """The change in each bin when ``flux`` flows one decade along T2; none leaves the grid."""
    across = np.zeros((len(flux), flux.shape[1] + 1))
    across[:, 1:-1] = (flux[:, 1:] + flux[:, :-1]) / (2 * grid.STEP_DECADES)
    return across[:, :-1] - across[:, 1:]
