"""The core page's flow, mercury and routine analyses."""
