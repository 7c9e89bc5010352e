"""Micro-macro and fracture-pore coupling of a plug, from its files or from readings."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from logcore.lab.coupling import Coupling, coupling_from_spectra, invert_coupling
from logcore.lab.fractures import (
    FracturePeaks,
    FractureResponse,
    Fractures,
    fracture_response,
    invert_fractures,
)
from logcore.model.arrays import require_positive
from logcore.model.errors import InputError, Note
from logcore.model.settings.coupling import WATER_BULK_T2_MS, FractureSettings
from logcore.workflows.core_nmr.job_piece import job_with
from logcore.workflows.core_nmr.spectra import (
    SpectraSource,
    as_porosity,
    one_plug,
    pair_up,
    read_spectra,
)


def analyse_coupling(
    saturated: SpectraSource | None = None,
    drained: SpectraSource | None = None,
    *,
    micropore_share: float | None = None,
    time_ratio: float | None = None,
    micropore_t2_ms: float | None = None,
    sample: str | None = None,
    split_ms: float | None = None,
    bulk_t2_ms: float | None = None,
    share_sd: float = 0.01,
    ratio_error: float = 0.1,
) -> Coupling:
    """Coupling and irreducible water, as ``logcore core coupling`` finds them.

    Give ``micropore_share`` and ``time_ratio``; or the ``saturated`` plug's spectrum or echoes,
    with the ``drained`` plug's or with ``micropore_t2_ms``, the T2 of its peak.

    >>> round(analyse_coupling(micropore_share=0.26, time_ratio=4.4).swirr.value, 3)
    0.485
    """
    require_positive(micropore_t2_ms=micropore_t2_ms, bulk_t2_ms=bulk_t2_ms)
    readings = micropore_share is not None, time_ratio is not None
    if (
        saturated is None
        and drained is None
        and micropore_share is not None
        and time_ratio is not None
    ):
        result = invert_coupling(micropore_share, time_ratio, share_sd, ratio_error)
        return replace(result, micropore_t2_ms=micropore_t2_ms, bulk_t2_ms=bulk_t2_ms)
    if saturated is None or any(readings):
        raise InputError(
            "the coupling needs either a plug's spectra or two readings of them",
            remedy="Give the saturated and drained files, or --micropore-share and --time-ratio.",
        )
    (spectra, notes), (others, more) = read_spectra(saturated), read_spectra(drained)
    pairs = pair_up(spectra, others, notes, same_scale=False)
    full = one_plug([one for one, _ in pairs], sample)
    emptied = next(other for one, other in pairs if one is full)
    micropores = micropore_t2_ms or (emptied and emptied.t2)
    if not micropores:
        raise InputError(
            "the micropores' own T2 cannot be read off a saturated spectrum",
            remedy="Give the drained plug too, or --micropore-t2-ms.",
        )
    if bulk_t2_ms is None:
        notes.append(Note("assumed", f"the brine's bulk T2 is {WATER_BULK_T2_MS:g} ms."))
    result = coupling_from_spectra(
        full.t2, micropores, bulk_t2_ms or WATER_BULK_T2_MS, split_ms, share_sd, ratio_error
    )
    return replace(result, notes=tuple(dict.fromkeys((*notes, *more, *result.notes))))


def _fracture_settings(keys: dict[str, Any]) -> tuple[FractureSettings, Note]:
    if keys.get("relaxivity_um_s") is None:
        raise InputError("the fracture model needs a relaxivity", remedy="Give --relaxivity-um-s.")
    settings = job_with({"fractures": keys}).fractures
    defaults = ["d0_um2_ms", "bulk_t2_ms"] + ["cementation"] * (settings.formation_factor is None)
    assumed = [f"{k} = {getattr(settings, k):g}" for k in defaults if keys.get(k) is None]
    return settings, Note("assumed", ", ".join(assumed) + "." if assumed else "")


def analyse_fractures(
    spectrum: SpectraSource | None = None,
    *,
    porosity: float | None = None,
    sample: str | None = None,
    matrix_t2_ms: float | None = None,
    fracture_t2_ms: float | None = None,
    peak_porosity: float | None = None,
    **settings: Any,
) -> Fractures:
    """Micro-fracture porosity and aperture, as ``logcore core fractures`` finds them.

    Give the plug's spectrum or echoes, with its ``porosity`` if their amplitudes are not that; or
    else the two peaks' T2, the slow peak's area and the porosity. ``settings`` are the keys of
    ``[fractures]``, of which ``relaxivity_um_s`` is needed.
    """
    checked, assumed = _fracture_settings(settings)
    readings = [matrix_t2_ms, fracture_t2_ms, peak_porosity, porosity]
    known = [value for value in readings if value is not None]
    notes: list[Note] = []
    if spectrum is None and len(known) == len(readings):
        result = invert_fractures(FracturePeaks(*known), checked)
    elif spectrum is not None and readings[:3] == [None] * 3:
        spectra, notes = read_spectra(spectrum)
        result = invert_fractures(as_porosity(one_plug(spectra, sample), porosity).t2, checked)
    else:
        raise InputError(
            "the fracture inversion needs either a spectrum or four readings of it",
            remedy="Give a file, or else --matrix-t2-ms, --fracture-t2-ms, --peak-porosity "
            "and --porosity.",
        )
    return replace(result, notes=(*notes, *[assumed] * bool(assumed.text), *result.notes))


def model_fracture(
    aperture_um: float, matrix_t2_ms: float, matrix_porosity: float, **settings: Any
) -> FractureResponse:
    """The peak that a fracture would make, as ``logcore core fracture-model`` gives it."""
    checked, assumed = _fracture_settings(settings)
    result = fracture_response(aperture_um, matrix_t2_ms, matrix_porosity, checked)
    return replace(result, notes=(*[assumed] * bool(assumed.text), *result.notes))
