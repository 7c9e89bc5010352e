"""What validation checks and speed benchmarks yield, and where their data is."""

from __future__ import annotations

import importlib
import os
import pkgutil
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path

REFERENCE_FOLDER = Path(
    os.environ.get("LOGCORE_REFERENCE_DATA", Path(__file__).resolve().parents[2] / "shared")
)
DATA = REFERENCE_FOLDER / "data"
TABLES = REFERENCE_FOLDER / "tables"


@dataclass(frozen=True)
class Figure:
    """One row of a table. ``met`` is None for a figure with no target."""

    what: str
    reference: str
    ours: str
    target: str = ""
    met: bool | None = None
    why_missed: str = ""

    def known_miss(self, why: str) -> Figure:
        """A target that we know we miss: the table shows why, and the tests let it pass."""
        return replace(self, why_missed=why)


def near(
    what: str, ours: float, reference: float, *, rel: float = 0.0, within: float = 0.0
) -> Figure:
    """``ours`` against ``reference``, to a relative or an absolute tolerance."""
    target = f"within {100 * rel:.3g} %" if rel else f"within {within:g}"
    met = abs(ours - reference) <= (rel * abs(reference) or within)
    return Figure(what, f"{reference:.6g}", f"{ours:.6g}", target, bool(met))


def at_most(what: str, ours: float, limit: float, reference: str = "") -> Figure:
    return Figure(what, reference, f"{ours:.3g}", f"at most {limit:g}", bool(ours <= limit))


def at_least(what: str, ours: float, limit: float, reference: str = "") -> Figure:
    return Figure(what, reference, f"{ours:.3g}", f"at least {limit:g}", bool(ours >= limit))


def shown(what: str, ours: float | str, reference: float | str = "") -> Figure:
    """A figure with no target."""
    reference, ours = (v if isinstance(v, str) else f"{v:.4g}" for v in (reference, ours))
    return Figure(what, reference, ours)


def faster(what: str, ours_s: float, peer: str, peer_s: float, times: float | None) -> Figure:
    """Our time beside a peer's for the same work; the target is ``times`` as fast."""
    ratio = peer_s / ours_s
    return Figure(
        what,
        f"{peer}: {peer_s:.3g} s",
        f"{ours_s:.3g} s, ratio {ratio:.3g}",
        "" if times is None else f"ratio at least {times:.3g}",
        None if times is None else bool(ratio >= times),
    )


def best_time_s(
    work: Callable[[], object], repeats: int = 3, clock: Callable[[], float] = time.perf_counter
) -> float:
    """The shortest of ``repeats`` runs."""
    times = []
    for _ in range(repeats):
        start = clock()
        work()
        times.append(clock() - start)
    return min(times)


@dataclass(frozen=True)
class Check:
    """A function that yields figures. The tests run each validation check that is not slow."""

    source: str
    run: Callable[[], Iterable[Figure]]
    needs_data: bool
    slow: bool


def check(
    source: str, *, needs_data: bool = False, slow: bool = False
) -> Callable[[Callable[[], Iterable[Figure]]], Check]:
    """Mark a function as a check. ``source`` is an author and year, a data set or a subject."""
    return lambda run: Check(source, run, needs_data, slow)


def topics(table: str) -> list[str]:
    """The modules of ``validation`` or ``speed``; those that start with _ only help the others."""
    folder = Path(__file__).parent / table
    return [m.name for m in pkgutil.iter_modules([str(folder)]) if not m.name.startswith("_")]


def checks(table: str, topic: str) -> list[Check]:
    module = importlib.import_module(f"benchmarks.{table}.{topic}")
    return [value for value in vars(module).values() if isinstance(value, Check)]
