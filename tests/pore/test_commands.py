import runpy
import subprocess
import sys
from pathlib import Path

import lasio
import numpy as np
import pandas as pd
import pytest

from logcore.io.core_tables import read_core
from logcore.model.errors import InputError
from logcore.physics.fluids import fluid_properties
from logcore.physics.modes import exact_modes
from logcore.physics.rate_equations import concentric_shells, shell_modes
from logcore.pore import generators as make
from logcore.pore import resources
from logcore.pore.image import RockImage
from logcore.pore.lattice import WalkSettings
from logcore.pore.materials import PoreFluid
from logcore.pore.walk import simulate_decay
from logcore.workflows import pore_flow


@pytest.fixture
def slit(tmp_path):
    path = tmp_path / "slit.npy"
    np.save(path, make.slit(6, (16, 5, 4)))
    return path, "--voxel-um", 1.5


def test_describe(run, slit, tmp_path):
    found = run("pore", "describe", *slit, "-o", tmp_path / "net.csv", "--json").json
    assert found["porosity"] == 0.375
    assert found["connected_porosity_by_axis"] == [0, 0.375, 0.375]
    assert found["surface_to_volume_per_um"] == pytest.approx(2 / 9)
    assert pd.read_csv(tmp_path / "net.csv").volume_um3.tolist() == [120 * 1.5**3]


def test_walk_with_every_experiment(run, slit, tmp_path):
    options = (
        "--relaxivity-um-s 30 --diffusivity-um2-ms 2.5 --bulk-t2-ms 2000 --walkers 2048 --json"
    )
    more = "--t1-relaxivity-um-s 10 --t1 --diffusion --t1-t2 --d-t2-ms 100 --max-steps 10000"
    files = "-o", tmp_path / "all.xlsx", "--plot", tmp_path / "all.html"
    found = run("pore", "walk", *slit, *options.split(), *more.split(), *files).json
    t2_ms, t1_ms = (exact_modes("slab", 4.5, rho, 2.5, 2000).time_ms[0] for rho in (30, 10))
    assert [found["t2lm_ms"], found["t2_mean_ms"]] == pytest.approx([t2_ms] * 2, rel=0.01)
    assert found["t1lm_ms"] == pytest.approx(t1_ms, rel=0.01)
    assert found["diffusion"][0]["tortuosity"][0] is None
    assert found["diffusion"][0]["pade_radius_um"] == pytest.approx(13.5)
    sheets = pd.read_excel(tmp_path / "all.xlsx", sheet_name=None)
    assert [
        sheets[name].amplitude.sum() for name in ("t2", "t1", "t1_t2", "d_t2")
    ] == pytest.approx([0.375] * 4)
    assert "Restricted diffusion" in (tmp_path / "all.html").read_text(encoding="utf-8")


def test_flow_is_zero_across_a_seal_and_says_why(run, slit):
    found = run("pore", "flow", *slit, "--json").json
    assert found["k_md"] == pytest.approx([0, *[0.375 * 81 / 12 * 1013.25] * 2], rel=0.005)
    assert found["formation_factor"] == [None, pytest.approx(1 / 0.375), pytest.approx(1 / 0.375)]
    assert any("sealed along axis 0" in note for note in found["notes"])


def test_an_unfinished_flow_says_so(run, slit):
    found = run("pore", "flow", *slit, "--axis", 1, "--max-steps", 20, "--json").json
    assert found["axes"][0]["converged"] is False
    assert any("not converged" in note for note in found["notes"])


def test_generate_then_directional_permeability(run, tmp_path):
    path = tmp_path / "pack.tif"
    made = run("pore", "generate", "grains", "-o", path, "--shape", 30, "--size", 3, "--json").json
    image = path, "--voxel-um", 10, "--json"
    found = run("pore", "flow", *image, "--no-stokes", "--t2lm-ms", 500).json
    shape = run("pore", "describe", *image, "--no-network").json
    share = np.divide(shape["loops"], sum(shape["loops"]))
    by_hand = 1.41e-4 * made["porosity"] ** 3.94 * 500**3.49 * share**0.67
    assert found["k_nmr_loops_md"] == pytest.approx(by_hand * np.power(shape["isolation"], -0.75))


def test_responses_keep_micropore_water_and_carry_the_hydrogen_index(run, tmp_path):
    np.save(tmp_path / "rock.npy", np.array([2, 0, 0, 0, 2, 1, 1, 2]).reshape(-1, 1, 1))
    options = "--voxel-um 8 --micro-label 1 --micro-porosity 0.4 --micro-t2-ms 5 --fluids water,c3"
    more = "--relaxivities c3=40 --walkers 2048 --depth 1500 --json"
    path = tmp_path / "core.csv"
    run(
        "pore", "responses", tmp_path / "rock.npy", "-o", path, *options.split(), *more.split()
    ).json
    core, propane = read_core(path), fluid_properties("C3", 30.0, 1200.0)
    plug = core.plugs[1]
    assert (plug.fluid, plug.origin, plug.depth) == ("C3", "simulated", 1500)
    assert plug.t2.below(33.0) == pytest.approx(0.1, rel=0.02)
    assert plug.t2.total == pytest.approx(0.1 + 0.375 * propane.hydrogen_index, rel=1e-3)
    assert core.pores.radius_um == pytest.approx(36.0)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("walk --relaxivity-um-s -1", "zero or more"),
        ("walk --diffusivity-um2-ms 0", "above zero"),
        ("walk --bulk-t2-ms nan", "above zero"),
        ("walk --relaxivity-um-s 0 --bulk-t2-ms inf --walkers 1", "never decays"),
        ("walk --surface face", "Did you mean 'faces'"),
        ("walk --water-saturation 30", "not in percent"),
        ("walk --gradient-g-cm 20", "--echo-spacing-ms"),
        ("walk --micro-label 0 --pore-label 1", "--micro-porosity"),
        ("walk --walkers 0", "walkers must"),
        ("walk -o out.las", ".csv"),
        ("describe --voxel-um 0", "above zero"),
        ("flow --axis 3", "0, 1 or 2"),
        ("responses -o out.csv --fluids C7", "not known"),
    ],
)
def test_bad_options_end_with_one_message(run, slit, line, words):
    command, *options = line.split()
    outcome = run("pore", command, *slit, *options)
    assert (outcome.status, outcome.out) == (2, "")
    assert words in outcome.err


def test_too_little_memory_stops_the_flow_before_it_starts(monkeypatch):
    image = RockImage.from_pores(make.slit(10, 20), 1.0)
    monkeypatch.setattr(resources, "available_bytes", lambda: 500_000)
    monkeypatch.setattr(pore_flow, "formation_factor", lambda *_: pytest.fail("started"))
    with pytest.raises(InputError, match="--crop"):
        pore_flow.flow_image(image)


def test_a_walk_cut_short_goes_on_at_its_own_rate_and_warns():
    image = RockImage.from_pores(make.slit(4, 6), 0.02)
    decay = simulate_decay(image, settings=WalkSettings(1024, max_steps=20_000))
    assert decay.mean_ms == pytest.approx(1 / (0.01 / 0.04 + 1 / 3100), rel=0.01)
    assert "own mean rate" in decay.notes[0].text


def test_coarse_voxels_are_refined_until_the_walls_are_resolved():
    image = RockImage.from_pores(make.slit(1, 3), 40.0)
    decay = simulate_decay(image, PoreFluid(200.0), settings=WalkSettings(16384))
    modes = exact_modes("slab", 20.0, 200.0, 2.07, 3100.0)
    assert decay.mean_ms == pytest.approx(modes.time_ms @ modes.amplitude, rel=0.03)


@pytest.mark.parametrize("shape", ["slab", "cylinder", "sphere"])
def test_shells_converge_on_the_exact_modes(shape):
    exact = exact_modes(shape, 10.0, 700.0, count=400)
    found = [shell_modes(concentric_shells(shape, 10.0, cells), 700.0) for cells in (5, 10, 20, 40)]
    errors = np.abs([modes.time_ms[0] / exact.time_ms[0] - 1 for modes in found])
    assert (errors[1:] < 0.5 * errors[:-1]).all()
    assert found[-1].decay([1.0, 10.0]) == pytest.approx(exact.decay([1.0, 10.0]), rel=2e-3)
    assert [exact.amplitude.sum(), found[0].amplitude.sum()] == pytest.approx([1, 1], abs=1e-6)


def test_the_example_recovers_its_composition(tmp_path, run, monkeypatch):
    def in_this_process(line, cwd, check):
        assert line[:3] == [sys.executable, "-m", "logcore"]
        monkeypatch.chdir(cwd)
        assert run(*line[3:]).status == 0

    monkeypatch.setattr(subprocess, "run", in_this_process)
    example = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "image_to_log.py"))
    example["main"](tmp_path)
    answer = lasio.read(tmp_path / "answer.las").df().mean()
    assert pytest.approx([0.7, 0.4], abs=0.07) == [answer.S_HC, answer.X_C1]


def test_the_page_simulates_plugs_for_the_well():
    from streamlit.testing.v1 import AppTest

    page = AppTest.from_string("from app.views import pore\npore.show()", default_timeout=120)
    page.session_state["pore_step"] = "Plugs for the well"
    page.session_state["pore_fluids"] = ["water"]
    page.run().button("pore_button:plugs").click().run()
    assert not page.exception
    page.button("pore_use").click().run()
    assert page.session_state["handed_core"].plugs[0].t2.total == pytest.approx(0.22, abs=0.005)
