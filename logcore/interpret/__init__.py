"""Log answers: volumes, permeability, responses, composition, fluid typing."""
