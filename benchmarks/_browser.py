"""The app and Chromium, started and driven as a user would. The tests use this too."""

from __future__ import annotations

import os
import shutil
import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, BrowserContext, Locator, Page, expect, sync_playwright

LAPTOP = {"width": 1366, "height": 768}
# A first visit may wait for numba's compiler.
PATIENCE_MS = 180_000
# A spinner would keep the browser busy drawing for as long as the app works.
_STILL = """
* { animation: none !important; transition: none !important; }
[data-testid="stStatusWidget"] { display: none; }
"""
_FLAGS = (
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)


def find_chromium() -> str | None:
    """The browser named by ``LOGCORE_CHROMIUM``, or else the one on the PATH."""
    names = (
        os.environ.get("LOGCORE_CHROMIUM", ""),
        "chromium",
        "chromium-browser",
        "google-chrome",
    )
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium(), args=_FLAGS)


@contextmanager
def running_app(folder: Path) -> Iterator[str]:
    """Run ``logcore app`` in ``folder``, and give its address once it answers."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "logcore", "app", "--no-browser", "--port", str(port)]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = f"http://127.0.0.1:{port}"
            if not any(address in line for line in server.stdout):
                raise RuntimeError("the app did not start")
            yield address
        finally:
            server.kill()


class Visitor:
    """One browser session. Each action returns when the app has finished answering it."""

    def __init__(self, browser: Browser | BrowserContext, address: str) -> None:
        if isinstance(browser, Browser):
            browser = browser.new_context(viewport=LAPTOP, reduced_motion="reduce")
        self.page: Page = browser.new_page()
        self.page.set_default_timeout(PATIENCE_MS)
        self.requests: list[str] = []
        self.bytes_received = 0
        self._runs_finished = 0
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.on("websocket", lambda channel: channel.on("framereceived", self._receive))
        with self.answered():
            self.page.goto(address)
            self.page.add_style_tag(content=_STILL)

    def _receive(self, frame: bytes) -> None:
        from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

        self.bytes_received += len(frame)
        message = ForwardMsg.FromString(frame)
        if message.WhichOneof("type") == "script_finished":
            self._runs_finished += message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY

    @contextmanager
    def answered(self) -> Iterator[None]:
        before = self._runs_finished
        yield
        for _ in range(PATIENCE_MS // 100):
            if self._runs_finished > before:
                break
            self.page.wait_for_timeout(100)
        else:
            raise TimeoutError("the app did not answer")
        self.page.wait_for_selector('[data-test-script-state="notRunning"]')
        unfinished = '[data-stale="true"], [data-testid="stSkeleton"]'
        expect(self.page.locator(unfinished)).to_have_count(0, timeout=PATIENCE_MS)

    def go_to(self, title: str) -> None:
        with self.answered():
            self.page.get_by_test_id("stTopNavLink").filter(
                has=self.page.get_by_text(title, exact=True)
            ).first.click()

    def tab(self, name: str) -> None:
        self.page.get_by_role("tab", name=name).click()

    def upload(self, label: str, *files: Path) -> None:
        box = self.page.get_by_test_id("stFileUploader").filter(has_text=label)
        with self.answered():
            box.locator("input[type=file]").set_input_files(files)

    def remove(self, label: str) -> None:
        """Take out the first upload at or below the box with this label."""
        box = self.page.get_by_test_id("stFileUploader").filter(has_text=label)
        inside = box.get_by_role("button", name="Remove")
        below = box.locator("xpath=following::button[.//p[text()='Remove']]")
        with self.answered():
            inside.or_(below).first.click()

    def enter(self, label: str, value: object) -> None:
        box = self.page.get_by_label(label, exact=True).and_(self.page.locator("input"))
        with self.answered():
            box.fill(str(value))
            box.press("Enter")

    def click(self, text: str) -> None:
        with self.answered():
            self.page.get_by_text(text, exact=True).locator("visible=true").first.click()

    def download(self, label: str) -> bytes:
        with self.page.expect_download() as started:
            self.page.get_by_test_id("stDownloadButton").filter(has_text=label).get_by_role(
                "button"
            ).first.click()
        return Path(started.value.path()).read_bytes()

    @property
    def error_boxes(self) -> Locator:
        return self.page.locator('[data-testid="stAlertContentError"], [data-testid="stException"]')

    @property
    def errors(self) -> list[str]:
        return [text.replace("\u2060", "") for text in self.error_boxes.all_inner_texts()]

    @property
    def figures(self) -> Locator:
        return self.page.locator(".js-plotly-plot")
