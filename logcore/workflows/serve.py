"""Starting the web app."""

from __future__ import annotations

import os
import socket
import threading
import time
import webbrowser
from collections.abc import Callable

from logcore.model.errors import InputError
from logcore.workflows.resources import bundled_folder

HOST = "127.0.0.1"
_USUAL_PORTS = range(8501, 8601)

# Given as flags, these outrank the user's Streamlit configuration and environment.
STREAMLIT_OPTIONS = {
    "server.address": HOST,
    # A page elsewhere cannot reach the app by pointing its own host name at this computer.
    "server.allowedHosts": [HOST, "localhost"],
    "server.baseUrlPath": "",
    # Uploads outlast a short break in the connection, as when a laptop sleeps.
    "server.disconnectedSessionTTL": 900,
    "server.enableAgentApi": False,
    "server.enableCORS": True,
    "server.enableStaticServing": False,
    "server.enableXsrfProtection": True,
    "server.fileWatcherType": "none",
    "server.headless": True,
    "server.maxUploadSize": 2048,
    "browser.gatherUsageStats": False,
    "browser.serverAddress": HOST,
    "client.showErrorDetails": "none",
    "client.showErrorLinks": False,
    "client.toolbarMode": "minimal",
    "global.developmentMode": False,
    "logger.hideWelcomeMessage": True,
    "logger.level": "warning",
    "runner.magicEnabled": False,
    # One run at a time for each visitor: a second would share the first one's half-made results.
    "runner.fastReruns": False,
    "theme.base": "light",
    "theme.baseFontSize": 14,
    "theme.primaryColor": "#0B62A4",
}


def _is_free(port: int) -> bool:
    with socket.socket() as probe:
        if os.name != "nt":  # On Windows this option would let us bind a port that is in use.
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((HOST, port))
        except (OSError, OverflowError):
            return False
    return True


def _free_port(asked: int | None) -> int:
    port = next(filter(_is_free, _USUAL_PORTS if asked is None else [asked]), None)
    if port is None:
        raise InputError(
            f"port {asked or _USUAL_PORTS[0]} is in use or not allowed",
            remedy="Choose another with --port.",
        )
    return port


def _wait_until_listening(port: int) -> None:
    while True:
        with socket.socket() as probe:
            if probe.connect_ex((HOST, port)) == 0:
                return
        time.sleep(0.1)


def serve_app(
    port: int | None = None,
    *,
    open_browser: bool = True,
    on_ready: Callable[[str], None] | None = None,
) -> None:
    """Serve the app on 127.0.0.1 until interrupted. ``on_ready`` is given its address."""
    from streamlit.web import bootstrap

    chosen = _free_port(port)

    def announce() -> None:
        _wait_until_listening(chosen)
        address = f"http://{HOST}:{chosen}"
        if on_ready:
            on_ready(address)
        if open_browser:
            webbrowser.open(address)

    options = STREAMLIT_OPTIONS | {"server.port": chosen, "browser.serverPort": chosen}
    flags = {name.replace(".", "_"): value for name, value in options.items()}
    bootstrap.load_config_options(flags)
    threading.Thread(target=announce, daemon=True).start()
    bootstrap.run(str(bundled_folder("app") / "main.py"), False, [], flags)
