"""NMR well logs, core and pore-scale simulation: what is in the pores, and how sure can we be?

>>> import logcore
>>> result = logcore.interpret_well(logcore.sample_path("well.las"), job={"fit.method": "none"})
>>> 0.1 < result.to_dataframe()["NMR_PHI"].mean() < 0.3
np.True_

The public names are those of ``__init__.pyi``. Each is imported when it is first used.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
