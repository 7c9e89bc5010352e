"""The parts of the log plot that ``plots.tracks`` puts together."""
