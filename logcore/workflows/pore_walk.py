"""The NMR of a rock image: ``logcore pore walk`` and ``logcore pore responses``."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from logcore.model.core import CoreSet
from logcore.model.errors import Note, in_file
from logcore.pore.decay import SimulatedDecay
from logcore.pore.diffusion import SimulatedDiffusion, simulate_diffusion
from logcore.pore.image import Phase, RockImage
from logcore.pore.lattice import WalkSettings
from logcore.pore.maps import SimulatedMap, simulate_map
from logcore.pore.materials import HYDROCARBON, WATER, Micropores, PoreFluid
from logcore.pore.resources import Progress
from logcore.pore.responses import PlugSettings, simulate_core
from logcore.pore.spectra import Spectrum, invert_simulated
from logcore.pore.walk import Cpmg, part_of, simulate_decay
from logcore.workflows.pore_describe import ImageSource, as_image

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class ImageNmr:
    """What was simulated on an image. The experiments that were not asked for are None or empty."""

    image: RockImage
    decay: SimulatedDecay = field(repr=False)
    t2: Spectrum
    fluids: dict[str, PoreFluid] = field(repr=False)
    t1_decay: SimulatedDecay | None = field(default=None, repr=False)
    t1: Spectrum | None = None
    diffusion: dict[str, SimulatedDiffusion] = field(default_factory=dict)
    t1_t2: SimulatedMap | None = field(default=None, repr=False)
    d_t2: SimulatedMap | None = field(default=None, repr=False)
    notes: tuple[Note, ...] = field(default=(), repr=False)

    def summary(self) -> dict[str, Any]:
        found: dict[str, Any] = {"porosity": self.decay.porosity}
        for name, decay, spectrum in (("t2", self.decay, self.t2), ("t1", self.t1_decay, self.t1)):
            if decay and spectrum:
                found[f"{name}lm_ms"] = spectrum.log_mean_ms
                found[f"{name}lm_error_ms"] = spectrum.log_mean_error_ms
                found[f"{name}_mean_ms"] = decay.mean_ms
                found[f"{name}_mean_error_ms"] = decay.mean_error_ms
        if self.t1_t2:
            found.setdefault("t1lm_ms", float(self.t1_t2.total.row_projection.log_mean))
        if self.d_t2:
            found["dlm_um2_ms"] = float(self.d_t2.total.row_projection.log_mean)
        found |= {"surface": self.decay.settings.surface, "seed": self.decay.settings.seed}
        found["fluids"] = [self._fluid_row(name) for name in self.decay.fluids]
        if self.diffusion:
            found["diffusion"] = [{"fluid": k, **d.summary()} for k, d in self.diffusion.items()]
        return found

    def _fluid_row(self, name: str) -> dict[str, Any]:
        decay, fluid = self.decay.fluids[name], self.fluids[name]
        return {
            "fluid": name,
            "porosity": decay.porosity,
            "t2lm_ms": float(self.t2.fluids[name].log_mean),
            "t2_mean_ms": decay.mean_ms,
            "relaxivity_um_s": fluid.relaxivity_um_s,
            "diffusivity_um2_ms": fluid.diffusivity_um2_ms,
            "bulk_t2_ms": fluid.bulk_t2_ms,
            "walkers": decay.walkers,
        }

    def to_dataframe(self) -> pd.DataFrame:
        """The T2 distribution, in total and for each fluid."""
        return self.t2.to_dataframe()

    def tables(self) -> dict[str, pd.DataFrame]:
        """Every result, by a name fit for a sheet."""
        parts: dict[str, Any] = {"t2": self.t2, "decay": self.decay}
        parts |= {"t1": self.t1, "t1_decay": self.t1_decay}
        parts |= {f"diffusion_{name}": found for name, found in self.diffusion.items()}
        parts |= {"t1_t2": self.t1_t2 and self.t1_t2.total, "d_t2": self.d_t2 and self.d_t2.total}
        return {name: part.to_dataframe() for name, part in parts.items() if part}


def _usual_values(image: RockImage, name: str, fluid: PoreFluid, t1: bool) -> list[Note]:
    """Say which of a fluid's properties are still the defaults."""
    usual = WATER if name == "water" else HYDROCARBON
    keys = ["relaxivity_um_s", "diffusivity_um2_ms", "bulk_t2_ms"]
    keys += ["kerogen_relaxivity_um_s"] * bool(image.fractions[Phase.KEROGEN])
    kept = [f"{k} = {getattr(usual, k):g}" for k in keys if getattr(fluid, k) == getattr(usual, k)]
    if t1 and fluid.t1_relaxivity_um_s is None:
        kept.append(f"t1_relaxivity_um_s = {fluid.for_t1().relaxivity_um_s:.3g}")
    return [Note("assumed", f"{name} has the usual {', '.join(kept)}")] if kept else []


def walk_image(
    image: ImageSource,
    voxel_um: float | None = None,
    *,
    water: PoreFluid = WATER,
    hydrocarbon: PoreFluid = HYDROCARBON,
    micropores: Micropores | None = None,
    cpmg: Cpmg | None = None,
    t1: bool = False,
    diffusion: bool = False,
    t1_t2: bool = False,
    d_t2_ms: float | None = None,
    settings: WalkSettings | None = None,
    progress: Progress | None = None,
) -> ImageNmr:
    """The T2 decay and distribution of an image, and whichever other experiments are asked for.

    ``cpmg`` puts the T2 decay, and it alone, in a gradient. ``diffusion`` adds D(t) and the
    tortuosity. ``d_t2_ms`` adds a D-T2 map with that diffusion time.

    >>> from logcore.pore.generators import slit
    >>> found = walk_image(slit(3, 8), voxel_um=3.0, settings=WalkSettings(walkers=2048))
    >>> round(found.t2.log_mean_ms, -1)
    400.0
    """
    image = as_image(image, voxel_um)
    pair = {"water": water, "hydrocarbon": hydrocarbon}
    diffusing = [p for p in (Phase.WATER, Phase.HYDROCARBON) if diffusion and image.fractions[p]]
    parts = 1 + t1 + t1_t2 + (d_t2_ms is not None) + len(diffusing)
    bars = (part_of(progress, index, parts) for index in range(parts))

    def run(simulate: Any, *fluids: Any, **more: Any) -> Any:
        shared = {"micropores": micropores, "settings": settings, "progress": next(bars)}
        return simulate(image, *(fluids or pair.values()), **shared, **more)

    with in_file(image.source):
        d_t2 = None if d_t2_ms is None else run(simulate_map, diffusion_time_ms=d_t2_ms)
        decay = run(simulate_decay, cpmg=cpmg)
        t1_decay = run(simulate_decay, kind="t1") if t1 else None
        curves = {
            p.name.lower(): run(
                simulate_diffusion, pair[p.name.lower()].diffusivity_um2_ms, phase=p
            )
            for p in diffusing
        }
        recovery = run(simulate_map) if t1_t2 else None
    notes = [
        n
        for part in (decay, t1_decay, recovery, d_t2, *curves.values())
        if part
        for n in part.notes
    ]
    for name in decay.fluids:
        notes += _usual_values(image, name, pair[name], t1 or t1_t2)
    notes += unused_micropores(image, micropores)
    spectrum_t1 = invert_simulated(t1_decay, "t1_ms") if t1_decay else None
    found = ImageNmr(image, decay, invert_simulated(decay), pair, t1_decay, spectrum_t1, curves)
    return replace(found, t1_t2=recovery, d_t2=d_t2, notes=tuple(dict.fromkeys(notes)))


def unused_micropores(image: RockImage, micropores: Micropores | None) -> list[Note]:
    if micropores is None or image.fractions[Phase.MICROPOROUS]:
        return []
    return [Note("warning", "micropores are described, but no voxel is one: give --micro-label")]


def image_responses(
    image: ImageSource,
    voxel_um: float | None = None,
    *,
    plugs: PlugSettings | None = None,
    micropores: Micropores | None = None,
    settings: WalkSettings | None = None,
    progress: Progress | None = None,
) -> CoreSet:
    """Simulated plugs for ``interpret(core=...)``, or for ``write_core``."""
    image = as_image(image, voxel_um)
    with in_file(image.source):
        core = simulate_core(
            image, plugs, micropores=micropores, settings=settings, progress=progress
        )
    return replace(core, notes=(*core.notes, *unused_micropores(image, micropores)))


def responses_summary(core: CoreSet) -> dict[str, Any]:
    rows = [
        {"fluid": p.fluid, "signal_pu": 100 * float(p.t2.total), "t2lm_ms": float(p.t2.log_mean)}
        for p in core.plugs
    ]
    first = core.plugs[0]
    return {
        "temperature_c": first.temperature_c,
        "pressure_psia": first.pressure_psia,
        **(vars(core.pores) if core.pores else {}),
        "plugs": rows,
    }
