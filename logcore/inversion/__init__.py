"""Echoes to distributions and maps."""
