"""logcore inside another program: arrays in, arrays out, with no files and no printing.

Paste ``nmr_answers`` into a petrophysics suite's Python editor, and call it with its curves.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

import logcore

SUITE_NULL = -999.25


def nmr_answers(
    depth_m: ArrayLike, t2_ms: ArrayLike, bins: ArrayLike, total_porosity: ArrayLike
) -> tuple[dict[str, NDArray[np.float64]], list[str]]:
    """logcore's curves by name, and its notes for the suite's message pane.

    ``bins`` has a row for each depth and a column for each of ``t2_ms``, in V/V.
    """
    result = logcore.interpret_arrays(
        depth_m,
        depth_unit="m",
        t2_ms=t2_ms,
        t2_bins=bins,
        curves={"PHIT": total_porosity},
        job={
            "tool.name": "cmr",
            "log.total_porosity": "PHIT",
            "reservoir.temperature_c": 70,
            "reservoir.pressure_psia": 3000,
        },
    )
    curves = {
        name: np.nan_to_num(values, nan=SUITE_NULL) for name, values in result.to_arrays().items()
    }
    return curves, [str(note) for note in result.notes]


if __name__ == "__main__":
    # Made-up curves stand in for the suite's: a sand with peaks at 10 and 200 ms.
    t2_ms = np.geomspace(0.3, 3000, 30)
    peaks = np.exp(-0.5 * (np.log10(t2_ms[:, None] / [10, 200]) / 0.25) ** 2) @ [1, 3]
    porosity = np.linspace(0.15, 0.25, 40)
    bins = np.outer(porosity, peaks / peaks.sum())
    curves, notes = nmr_answers(2000 + 0.25 * np.arange(40), t2_ms, bins, porosity)
    print(f"NMR_PHI runs from {curves['NMR_PHI'][0]:.2f} to {curves['NMR_PHI'][-1]:.2f}")
    print(*notes, sep="\n")
