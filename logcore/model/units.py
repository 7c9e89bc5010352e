"""Log units as people spell them, and their factors to the units used inside.

Inside: ms, um, um2/ms, um/s, G/cm, mD, psia, degrees C, and porosity as a fraction. A general
units library will not do: it reads ``mD`` as millidebye and ``pu`` as a mass.
"""

from __future__ import annotations

METRES_PER_FOOT = 0.3048
UM2_PER_MD = 9.869233e-4
PA_PER_PSI = 6894.757293168
KELVIN_AT_0_C = 273.15


def _table(spellings_by_factor: dict[float, str]) -> dict[str, float]:
    return {name: factor for factor, names in spellings_by_factor.items() for name in names.split()}


_METRES = _table(
    {
        1.0: "m meter meters metre metres mtr м метр",
        METRES_PER_FOOT: "f ft feet foot '",
        0.0254: "in inch inches",
        0.00254: "0.1in .1in",
        0.01: "cm",
        0.001: "mm",
    }
)
_MILLISECONDS = _table(
    {
        1.0: "ms msec msecs millisecond milliseconds",
        1e3: "s sec secs second seconds",
        1e-3: "us usec μs microsecond microseconds",
        6e4: "min minute minutes",
        3.6e6: "h hr hour hours",
    }
)
_FRACTION = _table(
    {
        1.0: "v/v vv cfcf cf/cf ft3/ft3 m3/m3 cm3/cm3 frac fraction dec decp decimal vol/vol",
        0.01: "pu p.u p.u. % pct perc percent su s.u.",
    }
)
_G_CM3 = _table({1.0: "g/c3 g/cc g/cm3 gm/cc g/ml", 1e-3: "kg/m3 k/m3"})


def _spelling(unit: str) -> str:
    return "".join(unit.casefold().split()).strip("()[]").replace("³", "3")


def metres_per(unit: str) -> float | None:
    """Metres in one depth ``unit``, or None for a unit that is not known.

    >>> metres_per("FT")
    0.3048
    """
    return _METRES.get(_spelling(unit))


def ms_per(unit: str) -> float | None:
    """Milliseconds in one time ``unit``, or None for a unit that is not known."""
    return _MILLISECONDS.get(_spelling(unit))


def fraction_per(unit: str) -> float | None:
    """The fraction that one porosity or saturation ``unit`` stands for, or None."""
    return _FRACTION.get(_spelling(unit))


def g_cm3_per(unit: str) -> float | None:
    """g/cm3 in one density ``unit``, or None for a unit that is not known."""
    return _G_CM3.get(_spelling(unit))


def depth_factor(from_unit: str, to_unit: str) -> float | None:
    """What turns depths in ``from_unit`` into ``to_unit``, or None if either is not known."""
    source, target = metres_per(from_unit), metres_per(to_unit)
    return None if source is None or target is None else source / target
