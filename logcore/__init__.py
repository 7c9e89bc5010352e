"""NMR well logs, core and pore-scale simulation."""
