"""The sections of a job file, one module for each subject."""
