"""The names that service companies give to conventional curves, the most trusted first."""

GAMMA_RAY_NAMES = ("GR", "GR_EDTC", "GRC", "ECGR", "HSGR", "SGR", "GRR", "GAM", "GAMMA", "MGR")
CALIPER_NAMES = ("CALI", "HCAL", "CAL", "CALS", "CALX", "CAL1", "C1", "CALIPER")
BIT_SIZE_NAMES = ("BS", "BIT", "BITSIZE")
RESISTIVITY_NAMES = (
    *("RT", "RDEP", "RESD", "RD", "AT90", "AF90", "AHT90", "RT90", "M2R9"),
    *("ILD", "RILD", "LLD", "RLLD", "HLLD", "RLA5"),
)
MEDIUM_RESISTIVITY_NAMES = (
    *("RMED", "RESM", "AT30", "AF30", "AHT30", "RT30", "M2R3"),
    *("ILM", "RILM", "LLS", "RLLS", "HLLS", "RLA3", "RS"),
)
SHALLOW_RESISTIVITY_NAMES = (
    *("RXO", "RXOZ", "RSHA", "RESS", "MSFL", "SFLU", "SFL", "RMLL"),
    *("AT10", "AF10", "AHT10", "RT10", "M2R1", "LL8", "RLA1"),
)
DENSITY_NAMES = ("RHOB", "RHOZ", "ZDEN", "ZDNC", "DEN", "DENS", "RHO8", "ROBB")
NEUTRON_NAMES = ("NPHI", "TNPH", "NPOR", "CNC", "CNCF", "NEU", "NPLS", "APLC")
TOTAL_POROSITY_NAMES = ("PHIT", "PHIX", "PXND", "PXND_HILT", "TPOR", "PORT")
