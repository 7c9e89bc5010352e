"""Analyses of plug measurements."""
