"""Fluid volumes and hydrocarbon composition from a log and its responses."""
