# logcore's public names. Every other module and name is private, and may change.

from . import plots as plots
from ._version import __version__ as __version__
from .model.errors import InputError as InputError
from .model.errors import Note as Note
from .workflows.arrays import interpret_arrays as interpret_arrays
from .workflows.interpretation import Interpretation as Interpretation
from .workflows.job import Job as Job
from .workflows.job import read_job as read_job
from .workflows.resources import copy_samples as copy_samples
from .workflows.resources import sample_path as sample_path
from .workflows.well import Well as Well
from .workflows.well import interpret_well as interpret_well
