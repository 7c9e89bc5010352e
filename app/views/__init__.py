"""The pages. Each module has a ``show()``."""
