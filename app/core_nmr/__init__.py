"""The core page's NMR analyses."""
