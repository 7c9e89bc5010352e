"""Permeability of tight plugs from a pressure transient (Chen, 2019, chapter 5)."""
