"""Whole jobs: job file, one well, many wells, provenance."""
