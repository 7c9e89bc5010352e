"""Closed forms: fluids, pulse-sequence kernels, restricted diffusion, exact modes."""
