import numpy as np
import pytest

from logcore.inversion.decay import invert_decay
from logcore.inversion.gradients import estimate_gradients
from logcore.inversion.lab import invert_measurement
from logcore.inversion.maps import invert_map
from logcore.model.errors import InputError
from logcore.model.measurement import Measurement, Steps
from logcore.model.settings.inversion import InversionSettings

TIME_MS = 0.4 * np.arange(1, 1501)
DELAY_MS = np.geomspace(0.2, 5000, 24)
DECAY = 6 * np.exp(-TIME_MS / 10) + 4 * np.exp(-TIME_MS / 90)
T2LM_MS = 10**0.6 * 90**0.4
SMALL = InversionSettings(bins=32)


def noisy(signal, sd=0.01, seed=0):
    rng = np.random.default_rng(seed)
    noise = rng.normal(0, sd, signal.shape)
    return signal + noise + (1j * rng.normal(0, sd, signal.shape) if np.iscomplexobj(signal) else 0)


def texts(found):
    return " ".join(note.text for note in found.notes)


@pytest.mark.parametrize("degrees", [0, 35, 90, -120, 179])
def test_any_phase_is_found_and_noise_comes_from_the_imaginary_channel(degrees):
    found = invert_decay(TIME_MS, noisy(DECAY * np.exp(1j * np.radians(degrees))))
    assert found.phase_deg == pytest.approx(degrees, abs=0.1)
    assert found.noise == pytest.approx(0.01, rel=0.1)
    assert (found.total, found.log_mean) == pytest.approx((10, T2LM_MS), rel=0.02)
    assert found.notes == ()


def test_the_unit_of_the_amplitudes_changes_nothing():
    small, large = (invert_decay(TIME_MS, scale * noisy(DECAY)) for scale in (1e-9, 1e9))
    np.testing.assert_allclose(
        1e18 * small.distribution.amplitude, large.distribution.amplitude, atol=1e3
    )


def test_a_baseline_is_fitted_when_asked_and_suspected_when_not():
    found = invert_decay(TIME_MS, noisy(DECAY - 0.2), fit_baseline=True)
    assert found.baseline == pytest.approx(-0.2, abs=0.03)
    assert found.total == pytest.approx(10, rel=0.01)
    assert "offset" in texts(invert_decay(TIME_MS, noisy(DECAY - 0.2 + 0j)))


@pytest.mark.parametrize("strength", [3.0, 0.005])
def test_a_background_is_subtracted(strength):
    probe = strength * np.exp(-TIME_MS / 2)
    empty = noisy(probe * np.exp(-2j), seed=1)
    found = invert_decay(TIME_MS, noisy((DECAY + probe) * np.exp(0.5j)), background=empty)
    assert (found.total, found.log_mean) == pytest.approx((10, T2LM_MS), rel=0.03)
    assert found.noise == pytest.approx(0.01 * np.sqrt(2), rel=0.1)
    with pytest.raises(InputError, match="same steps"):
        invert_measurement(
            Measurement(Steps("t2", 2 * TIME_MS), DECAY),
            background=Measurement(Steps("t2", TIME_MS), empty),
        )


@pytest.mark.parametrize("start", [-1.0, -0.8, -0.5, 0.0, 0.1])
@pytest.mark.parametrize("turn", [1, -1, np.exp(2j)])
def test_recoveries_with_any_first_pulse(start, turn):
    signal = turn * 5 * (1 - (1 - start) * np.exp(-DELAY_MS / 120))
    found = invert_decay(DELAY_MS, noisy(signal, 0.005), sequence="t1")
    assert found.recovery_start == pytest.approx(start, abs=0.01)
    assert (found.total, found.log_mean) == pytest.approx((5, 120), rel=0.04)
    assert ("imperfect" in texts(found)) == (start not in (-1, 0))


def test_a_magnitude_recovery_gets_its_sign_back():
    signal = np.abs(noisy(1 - 2 * np.exp(-DELAY_MS / 80), 0.001))
    assert invert_decay(DELAY_MS, signal, sequence="t1").log_mean == pytest.approx(80, rel=0.03)


def test_pfg_gives_diffusivity():
    b_ms_um2 = np.linspace(0, 2, 20)
    found = invert_decay(b_ms_um2, noisy(np.exp(-2.3 * b_ms_um2), 5e-4), sequence="d")
    assert found.distribution.quantity == "d_um2_ms"
    assert found.log_mean == pytest.approx(2.3, rel=0.03)


@pytest.mark.parametrize(
    ("rows", "steps", "factor", "expected"),
    [
        ("t1", DELAY_MS, 1 - 1.85 * np.exp(-DELAY_MS / 200), 200),
        ("t1", DELAY_MS, 1 - np.exp(-DELAY_MS / 200), 200),
        ("d", np.linspace(0, 3, 16), np.exp(-1.5 * np.linspace(0, 3, 16)), 1.5),
        ("t2", DELAY_MS[:19], np.exp(-DELAY_MS[:19] / 30), 30),
    ],
)
def test_maps(rows, steps, factor, expected):
    echoes = noisy(np.outer(factor, DECAY) * np.exp(2.5j))
    found = invert_map(steps, TIME_MS, echoes, SMALL, rows=rows)
    assert found.map.row_projection.log_mean == pytest.approx(expected, rel=0.05)
    assert (found.total, found.log_mean) == pytest.approx((10, T2LM_MS), rel=0.03)
    assert found.misfit == pytest.approx(1, abs=0.05)
    assert found.converged


@pytest.mark.parametrize("smoothing", ["amplitude", "curvature"])
def test_t1_is_kept_at_or_above_t2_and_may_equal_it(smoothing):
    echoes = noisy(np.outer(1 - 2 * np.exp(-DELAY_MS / 60), np.exp(-TIME_MS / 60)), 0.003)
    settings = InversionSettings(bins=32, t1_at_least_t2=True, smoothing=smoothing)
    found = invert_map(DELAY_MS, TIME_MS, echoes, settings, recovery_start=-1.0)
    cells = found.map
    assert cells.amplitude[cells.row_axis[:, None] < 0.999 * cells.t2_ms].sum() == 0
    assert cells.row_projection.log_mean == pytest.approx(60, rel=0.05)
    assert found.misfit < 1.1


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        (0.03 * DECAY * (-1) ** np.arange(1500), "odd and even"),
        (np.r_[0.5, -0.8, -0.6, 0.4, np.zeros(1496)], "first 10 echoes"),
        (0.1 * np.sin(TIME_MS / 5), "other than the usual"),
    ],
)
def test_a_poor_fit_says_why(fault, words):
    assert words in texts(invert_decay(TIME_MS, noisy(DECAY + fault + 0j)))


def test_an_instrument_fault_smooths_the_map_and_widens_its_errors():
    t2_ms = np.geomspace(10, 90, 20)
    recovery = 1 - 2 * np.exp(-DELAY_MS[:, None] / np.geomspace(100, 400, 20)).mean(axis=1)
    clean = noisy(np.outer(recovery, 10 * np.exp(-TIME_MS[:, None] / t2_ms).mean(axis=1)))
    drift = 1 + 0.003 * np.random.default_rng(1).standard_normal((DELAY_MS.size, 1))
    good, faulty = (
        invert_map(DELAY_MS, TIME_MS, echoes, SMALL, recovery_start=-1.0)
        for echoes in (clean, clean * drift)
    )
    assert faulty.misfit < 1.3
    assert faulty.weight > 4 * good.weight
    assert faulty.total_sd > 2 * good.total_sd


def test_a_decay_without_noise_draws_no_warning():
    found = invert_decay(TIME_MS, DECAY)
    assert (found.total, found.log_mean) == pytest.approx((10, T2LM_MS), rel=0.003)
    assert [note.kind for note in found.notes] == ["hint"]


def test_real_data_that_are_no_decay_do_not_pass_as_fitting_their_noise():
    assert invert_decay(TIME_MS, noisy(DECAY + np.sin(TIME_MS / 9))).misfit > 5


def test_noise_alone_and_a_short_train_are_reported():
    assert "cannot be told from the noise" in texts(invert_decay(TIME_MS, noisy(0 * DECAY)))
    assert "too long" in texts(invert_decay(TIME_MS, noisy(np.exp(-TIME_MS / 900), 0.001)))


@pytest.mark.parametrize(
    ("time_ms", "amplitude"),
    [
        ([1, 2], [2, 1]),
        ([1, 2, 3], [3, 2]),
        ([-1, 2, 3], [3, 2, 1]),
        ([1, 2, 3], [3, np.nan, 1]),
        ([1, 2, 3], [0, 0, 0]),
    ],
)
def test_bad_series_are_refused(time_ms, amplitude):
    with pytest.raises(InputError):
        invert_decay(time_ms, amplitude)


def test_two_gradients_are_told_apart():
    spacing_s = np.linspace(0.1, 6, 60) / 1e3
    echo = sum(
        share * np.exp(-2.4e-9 * (267.513e6 * tesla_m) ** 2 * spacing_s**3 / 12)
        for share, tesla_m in ((0.7, 2.0), (0.3, 12.0))
    )
    found = estimate_gradients(1e3 * spacing_s, noisy(echo, 1e-3), 2.4)
    assert found.weights[found.gradients_g_cm < 500].sum() == pytest.approx(0.7, abs=0.03)
