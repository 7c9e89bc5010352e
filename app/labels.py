"""Keys of jobs and results in words, with their units."""

from __future__ import annotations

import re

# The longer of two endings that overlap comes first.
_UNITS = {
    "_um2_ms2": "µm²/ms²",
    "_um2_ms": "µm²/ms",
    "_ms": "ms",
    "_g_cm3": "g/cm³",
    "_g_cm": "G/cm",
    "_dyn_cm": "dyn/cm",
    "_m2_g": "m²/g",
    "_ohm_m": "ohm.m",
    "_psi_m": "psi/m",
    "_c_m": "°C/m",
    "_um_s": "µm/s",
    "_g_s": "g/s",
    "_per_s": "1/s",
    "_per_um": "1/µm",
    "_per_psi": "1/psi",
    "_percent_per_pu": "% per pu",
    "_psia": "psia",
    "_psi": "psi",
    "_um": "µm",
    "_nm": "nm",
    "_mm": "mm",
    "_ml": "mL",
    "_md": "mD",
    "_mhz": "MHz",
    "_cp": "cP",
    "_pu": "pu",
    "_ppm": "ppm",
    "_deg": "degrees",
    "_decades": "decades",
    "_h": "h",
    "_s": "s",
}
_CAPITALS = re.compile(
    r"t[12](lm)?|[cd]|d0|dlm|p[159]0|r35|r50|sdr|nmr|hi|bet|bpp|ct|fzi|rqi|rms|lm"
)
_NAMES = {"archie", "chang", "chen", "coates", "klinkenberg", "swanson", "thomeer", "rw"}
_SPELLINGS = {"sd": "error", "t2app": "T2app", "cv": "cross-validated"}


def _spelt(word: str) -> str:
    if _CAPITALS.fullmatch(word):
        return word.upper()
    return word.capitalize() if word in _NAMES else _SPELLINGS.get(word, word)


def in_words(key: str) -> str:
    """``t2lm_sd_ms`` is "T2LM error (ms)". Text that is not such a key stays as it is."""
    if not re.fullmatch(r"[a-z][a-z0-9]*(_[a-z0-9]+)*", key):
        return key
    ending = next((ending for ending in _UNITS if key.endswith(ending)), "")
    unit = _UNITS.get(ending)
    if key.endswith("temperature_c"):
        ending, unit = "_c", "°C"
    first, *rest = map(_spelt, key.removesuffix(ending).split("_"))
    # A lone letter is a symbol, such as k, and keeps its case.
    words = " ".join([first[0].upper() + first[1:] if first[1:] else first, *rest])
    words = words.replace("T1 T2", "T1/T2")
    return f"{words} ({unit})" if unit else words
