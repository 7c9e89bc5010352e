"""Routine core data: porosity, stress dependence, trends, and one method against another."""
