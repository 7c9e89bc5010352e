"""The script that Streamlit runs. ``logcore app`` starts it."""

import importlib
import importlib.util

if __name__ == "__main__":
    # This folder is logcore.app once installed, and plain app in a checkout.
    package = "logcore.app" if importlib.util.find_spec("logcore.app") else "app"
    importlib.import_module(f"{package}.shell").run()
