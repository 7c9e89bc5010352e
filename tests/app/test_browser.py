"""The app in real Chromium, against ``logcore app`` in its own process."""

import io
import os
import zipfile

import pandas as pd
import pytest

pytest.importorskip("playwright")

from playwright.sync_api import expect

from benchmarks._browser import PATIENCE_MS, Visitor, chromium, find_chromium, running_app

pytestmark = pytest.mark.browser
expect.set_options(timeout=PATIENCE_MS)

MARKUP = (
    "<img src=x onerror=window.ran=1></script><b>A</b> **B** [c](/d) ![e](/f) $g$ :red[h] :smile:"
)


@pytest.fixture(scope="module")
def browser():
    if find_chromium() is None:
        if os.environ.get("CI"):
            pytest.fail("CI needs chromium on the PATH")
        pytest.skip("no chromium on the PATH or in LOGCORE_CHROMIUM")
    with chromium() as started:
        yield started


@pytest.fixture(scope="module")
def server_folder(tmp_path_factory):
    return tmp_path_factory.mktemp("server")


@pytest.fixture(scope="module")
def address(browser, server_folder):
    with running_app(server_folder) as started:
        yield started


@pytest.fixture(scope="module")
def visitor(browser, address):
    """One session for all the tests, since loading the app is most of their cost."""
    one = Visitor(browser, address)
    assert one.errors == []
    expect(title(one)).to_have_text("SYNTHETIC CHALK 1")
    yield one
    assert [url for url in one.requests if address not in url and url[:5] != "data:"] == []


@pytest.fixture
def well_page(visitor):
    if not visitor.page.get_by_role("tab", name="Files").is_visible():
        visitor.go_to("Well")
    visitor.tab("Files")
    return visitor


def write_well(path, name="Small", depths=30):
    bins = "\n".join(f"T2_DIST[{n}].V/V : {2**n / 4} ms" for n in range(1, 13))
    rows = "\n".join(
        f"{100 + n / 2} {40 + n % 50} " + " ".join(["0.02"] * 12) for n in range(depths)
    )
    path.write_text(
        f"~V\nVERS. 2.0 :\nWRAP. NO :\n~W\nNULL. -999.25 :\nWELL. {name} : WELL\n"
        f"~C\nDEPT.M :\nGR.GAPI :\n{bins}\n~A\n{rows}\n"
    )
    return path


def title(visitor):
    return visitor.page.locator(".logcore-title")


def drag_down(tracks):
    tracks.locator(".nsewdrag").nth(1).hover(position={"x": 20, "y": 130})
    box, mouse = tracks.locator(".nsewdrag").nth(1).bounding_box(), tracks.page.mouse
    mouse.move(box["x"] + 20, box["y"] + 30)
    mouse.down()
    mouse.move(box["x"] + 20, box["y"] + 130, steps=3)
    mouse.up()


def zone_means(visitor):
    table = visitor.page.locator("table", has_text="Clay-bound")
    titles, *rows = (line.split("\t") for line in table.inner_text().splitlines())
    return pd.DataFrame(rows, columns=titles)


def test_the_samples_tracks_zoom_together_and_a_click_explains_a_depth(well_page):
    visitor = well_page
    if "SYNTHETIC" not in visitor.page.inner_text("body"):  # Another test has run first.
        visitor.remove("NMR log")
    tracks = visitor.figures.first
    for track in ("Gamma ray", "Resistivity", "T2 distribution", "Fluid volumes", "Saturation"):
        expect(tracks).to_contain_text(track)

    depths = "plot => plot._fullLayout.yaxis.range"
    base, top = tracks.evaluate(depths)
    drag_down(tracks)
    visitor.page.wait_for_function(
        f"plot => ({depths})(plot)[0] < {base}", arg=tracks.element_handle()
    )
    zoomed_base, zoomed_top = tracks.evaluate(depths)
    assert top < zoomed_top < zoomed_base < base

    visitor.go_to("One depth")
    expect(visitor.page.get_by_text("Zone Condensate.")).to_be_visible()
    overview = visitor.page.get_by_test_id("stSidebar").locator(".nsewdrag")
    overview.hover(position={"x": 50, "y": 110})
    expect(visitor.page.get_by_text("Go here")).to_be_visible()
    visitor.page.mouse.down()
    visitor.page.mouse.up()
    expect(visitor.page.get_by_text("Zone Gas.")).to_be_visible()
    assert visitor.errors == []


def test_a_long_well_is_thinned_until_a_drag_fetches_the_detail(well_page, tmp_path):
    visitor = well_page
    visitor.upload("NMR log", write_well(tmp_path / "long.las", depths=2400))
    expect(visitor.page.get_by_text("This interval is thinned")).to_be_visible()
    tracks = visitor.figures.first
    expect(tracks).to_contain_text("1200")
    with visitor.answered():
        drag_down(tracks)
    expect(visitor.page.get_by_text("This interval is thinned")).to_be_hidden()
    expect(visitor.page.get_by_text("Show all the NMR")).to_be_visible()


def test_a_real_log_follows_its_cutoff_and_downloads_as_on_the_command_line(
    well_page, data, run, tmp_path, server_folder
):
    log = data / "logs/cmr_bakken/MRI.las"
    visitor = well_page
    visitor.upload("NMR log", log)
    expect(title(visitor)).to_have_text("Bakken")
    expect(visitor.page.get_by_text("CBP1 to CBP8", exact=True)).to_be_visible()
    expect(visitor.page.locator("table", has_text="Clay-bound")).to_contain_text("9849.00")
    before = zone_means(visitor)

    visitor.tab("Settings")
    visitor.enter("Free-fluid cutoff (ms)", 10)
    expect(visitor.figures.first).to_contain_text("Free-fluid cutoff 10 ms")
    after = zone_means(visitor)
    assert after["NMR porosity"].equals(before["NMR porosity"])
    assert (after["Free"].astype(float) > before["Free"].astype(float)).all()

    # The upload and the edit outlast a visit to another page.
    visitor.go_to("Field")
    visitor.go_to("Well")

    job, las, zones, report = (tmp_path / n for n in ("j.toml", "o.las", "z.csv", "r.html"))
    job.write_bytes(visitor.download("Job file"))
    assert "free_fluid_ms = 10" in job.read_text()
    outcome = run("interpret", log, "--job", job, "-o", las, "--zones", zones, "--report", report)
    assert outcome.status == 0, outcome.err
    assert visitor.download("LAS") == las.read_bytes()
    assert visitor.download("Zone table") == zones.read_bytes()
    assert visitor.download("Report") == report.read_bytes()
    assert list(server_folder.iterdir()) == []


def test_a_broken_file_gives_the_command_lines_message(well_page, run, tmp_path, monkeypatch):
    broken = write_well(tmp_path / "__broken__ [well].las")
    broken.write_text(broken.read_text().replace("T2_DIST", "OTHER"))
    monkeypatch.chdir(tmp_path)
    outcome = run("interpret", broken.name)
    assert outcome.status == 2
    visitor = well_page
    visitor.upload("NMR log", broken)
    expect(visitor.error_boxes).to_have_count(1)
    assert visitor.errors == [outcome.err.removeprefix("error: ").strip()]
    assert "Traceback" not in visitor.page.inner_text("body")

    visitor.upload("NMR log", write_well(tmp_path / "good.las"))
    expect(title(visitor)).to_have_text("Small")
    expect(visitor.error_boxes).to_have_count(0)


def test_markup_in_names_stays_text_in_the_page_and_the_offline_report(
    well_page, browser, tmp_path, request
):
    job = tmp_path / "job.toml"
    job.write_text(f'[[zones]]\nname = "{MARKUP}"\ntop = 100\nbase = 115\n')
    visitor = well_page
    visitor.upload("NMR log", write_well(tmp_path / "well.las", MARKUP))
    visitor.upload("Job file", job)
    request.addfinalizer(lambda: visitor.remove("Job file"))
    expect(visitor.figures.first).to_contain_text("<img src=x")
    report = tmp_path / "report.html"
    report.write_bytes(visitor.download("Report"))

    offline = browser.new_context(offline=True).new_page()
    complaints = []
    offline.on("console", lambda message: complaints.append(message.text))
    offline.goto(report.as_uri())
    expect(offline.locator(".js-plotly-plot")).to_contain_text("T2 distribution")
    assert complaints == []
    for page in (visitor.page, offline):
        expect(page.locator("h1")).to_have_text(MARKUP)
        expect(page.locator("td").get_by_text(MARKUP, exact=True).first).to_be_attached()
        assert page.evaluate("window.ran") is None
        assert page.locator('img[src="x"], img[src="/f"], a[href="/d"], .katex').count() == 0
    offline.context.close()

    job = tmp_path / "misspelt.toml"
    job.write_text(f'[cutoffs]\n"{MARKUP} -> www.example.test" = 1\n')
    visitor.upload("Job file", job)
    expect(visitor.error_boxes).to_have_count(1)
    assert f"{MARKUP} -> www.example.test".lower() in visitor.errors[0]
    assert visitor.page.get_by_test_id("stAlert").locator("a, img, .katex").count() == 0


def test_a_field_runs_with_one_bad_well_and_gives_one_download(visitor, address, tmp_path):
    (tmp_path / "bad.las").write_text("not a log")
    visitor.go_to("Field")
    visitor.upload("NMR logs", write_well(tmp_path / "a.las"), tmp_path / "bad.las")
    visitor.click("Interpret 2 files")
    expect(visitor.page.get_by_text("1 done, 1 failed")).to_be_visible()
    assert [error.partition(":")[0].partition(",")[0] for error in visitor.errors] == ["bad.las"]
    archive = zipfile.ZipFile(io.BytesIO(visitor.download("Download all")))
    assert archive.namelist() == ["a.las", "field_summary.csv"]
    summary = pd.read_csv(archive.open("field_summary.csv")).set_index("well")
    assert summary.loc["a", "nmr_phi"] == pytest.approx(0.24)

    other = Visitor(visitor.page.context, f"{address}/field")
    expect(other.page.get_by_text("Interpret the sample wells")).to_be_visible()
    assert "bad.las" not in other.page.inner_text("body")
    other.page.close()
