"""Fluid typing on T1-T2 and D-T2 maps (Chen, 2019)."""
