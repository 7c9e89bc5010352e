"""The app.

A LAS file of 20,000 depths x 64 bins is uploaded in Chromium, with no job. Bytes are those of every
message that the page receives, before compression. Times run from the user's action until the new
tracks are drawn, with the browser on the same computer.
"""

from __future__ import annotations

import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import expect

from benchmarks import _long_well as long_well
from benchmarks._browser import PATIENCE_MS, Visitor, chromium, running_app
from benchmarks.evidence import Figure, at_most, check, shown


@check("Long well in the app")
def long_well_in_the_browser() -> Iterator[Figure]:
    with TemporaryDirectory() as name, chromium() as browser, running_app(Path(name)) as address:
        log = Path(name) / "long.las"
        log.write_bytes(long_well.las_file().data)
        start = time.perf_counter()
        visitor = Visitor(browser, address)
        tracks = expect(visitor.figures.first)
        tracks.to_contain_text("Saturation", timeout=PATIENCE_MS)
        yield shown("First visit: the sample, interpreted", f"{time.perf_counter() - start:.1f} s")

        def upload() -> None:
            visitor.upload("NMR log", log)
            assert not visitor.errors, visitor.errors
            tracks.to_contain_text("4000", timeout=PATIENCE_MS)

        def change_cutoff() -> None:
            visitor.enter("Free-fluid cutoff (ms)", 61)
            tracks.to_contain_text("cutoff 61 ms", timeout=PATIENCE_MS)

        for what, action in (("Upload, read and fit", upload), ("Change a cutoff", change_cutoff)):
            start, received = time.perf_counter(), visitor.bytes_received
            action()
            yield shown(what, f"{time.perf_counter() - start:.1f} s")
            yield at_most(f"{what}: MB sent", (visitor.bytes_received - received) / 1e6, 5)
            visitor.tab("Settings")
