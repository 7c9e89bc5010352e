"""Mercury injection: throat sizes, permeability, pore systems and the tie to T2."""
