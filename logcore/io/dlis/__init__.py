"""Reading DLIS (RP66 version 1) through dlisio."""
