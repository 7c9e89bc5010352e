"""Simulations on voxel images."""
