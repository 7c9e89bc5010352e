~Version
VERS.   2.0 : CWLS log ASCII standard, version 2.0
WRAP.   NO  : One line for each depth
~Well
STRT.M   1000.00000    : START DEPTH
STOP.M   1003.50000    : STOP DEPTH
STEP.M   0.50000       : STEP
NULL.    -9999.25      : NULL VALUE
COMP.                  : COMPANY
WELL.    SYNTHETIC 007 : WELL
FLD .                  : FIELD
LOC .                  : LOCATION
PROV.                  : PROVINCE
CNTY.                  : COUNTY
STAT.                  : STATE
CTRY.                  : COUNTRY
SRVC.                  : SERVICE COMPANY
DATE.                  : DATE
UWI .                  : UNIQUE WELL ID
API .                  : API NUMBER
~Curve
DEPT      .M       :
RHOB      .G/C3    :
RT        .OHMM    :
P1        .PU      :
P2        .PU      :
P3        .PU      :
P4        .PU      :
P5        .PU      :
P6        .PU      :
P7        .PU      :
P8        .PU      :
NMR_PHI   .V/V     : NMR porosity at HI = 1 [logcore]
NMR_CBW   .V/V     : Clay-bound water [logcore]
NMR_BVI   .V/V     : Capillary-bound fluid [logcore]
NMR_FFI   .V/V     : Free fluid [logcore]
NMR_T2LM  .MS      : Log-mean T2 [logcore]
NMR_KSDR  .mD      : SDR permeability [logcore]
NMR_KTIM  .mD      : Timur-Coates permeability [logcore]
PHI_DEN   .V/V     : Density porosity [logcore]
PHI_DMR   .V/V     : Total porosity from density and NMR [logcore]
V_GAS_DMR .V/V     : Gas volume from density and NMR [logcore]
SW_ARCHIE .V/V     : Archie water saturation [logcore]
PHI_HIC   .V/V     : Total porosity, corrected for hydrogen index and polarisation [logcore]
V_WATER   .V/V     : Macropore water volume [logcore]
V_C1      .V/V     : C1 volume [logcore]
V_C2      .V/V     : C2 volume [logcore]
V_C3      .V/V     : C3 volume [logcore]
V_C4      .V/V     : C4 volume [logcore]
V_C5      .V/V     : C5 volume [logcore]
V_C10     .V/V     : C10 volume [logcore]
V_HC      .V/V     : Hydrocarbon volume [logcore]
V_HC_P10  .V/V     : Hydrocarbon volume, 10th percentile [logcore]
V_HC_P90  .V/V     : Hydrocarbon volume, 90th percentile [logcore]
S_HC      .V/V     : Hydrocarbon saturation [logcore]
S_HC_P10  .V/V     : Hydrocarbon saturation, 10th percentile [logcore]
S_HC_P90  .V/V     : Hydrocarbon saturation, 90th percentile [logcore]
X_C1      .V/V     : Methane share of hydrocarbon volume [logcore]
X_C1_P10  .V/V     : Methane share of hydrocarbon volume, 10th percentile [logcore]
X_C1_P90  .V/V     : Methane share of hydrocarbon volume, 90th percentile [logcore]
X_NGL     .V/V     : C2 to C5 share of hydrocarbon volume [logcore]
X_NGL_P10 .V/V     : C2 to C5 share of hydrocarbon volume, 10th percentile [logcore]
X_NGL_P90 .V/V     : C2 to C5 share of hydrocarbon volume, 90th percentile [logcore]
X_OIL     .V/V     : C10 share of hydrocarbon volume [logcore]
X_OIL_P10 .V/V     : C10 share of hydrocarbon volume, 10th percentile [logcore]
X_OIL_P90 .V/V     : C10 share of hydrocarbon volume, 90th percentile [logcore]
FIT_MISFIT.        : Misfit over noise [logcore]
FIT_FLAG  .        : 0 good, 1 unresolved, 2 poor fit, 3 missing data [logcore]
~Parameter
LC_VERSION .     0.1.0                                    : Version of logcore [logcore]
LC_FORMAT  .     1                                        : Version of this record's format [logcore]
LC_CLAY_CUT.MS   3                                        : Clay cutoff [logcore]
LC_FREE_CUT.MS   22.63                                    : Free-fluid cutoff [logcore]
NMR_T2_MIN .MS   4                                        : Centre of the first T2 bin [logcore]
NMR_T2_MAX .MS   512                                      : Centre of the last T2 bin [logcore]
NMR_T2_BINS.     8                                        : Number of T2 bins [logcore]
LC_LOG     .     2050d30e3bf4b786ccd6f678aa7a8447de51768c45582480398406b9b1911d93 : SHA-256 of input [logcore]
~Other
Synthetic.
--- logcore record ---
input log: in.las
assumed: P1 to P8 are the MRIL's usual bins, centred on 4, 8 ... 512 ms (set log.t2_min_ms and log.t2_max_ms if not).
hint: permeability uses sandstone defaults (SDR a = 4, Coates C = 10); `logcore core calibrate` fits them to core.
assumed: RHOB is the bulk density (conventional.bulk_density).
assumed: PHI_DMR takes gas of 0.13 g/cm3 and HI 0.29 (methane).
assumed: PHI_DEN feeds the fit, which allows for each fluid's density (log.total_porosity).
assumed: RT is the resistivity (conventional.resistivity).
assumed: SW_ARCHIE is the water saturation (log.water_saturation).
assumed: the echo spacing is the mril preset's, 1.2 ms (tool.echo_spacing_ms)
assumed: restricted diffusion uses pores.radius_um = 5, pores.heterogeneity_um = 5, pores.tortuosity = 10
hint: the smoothing of the delivered distribution could not be undone, so the fit allows for its bias; the raw echoes would give narrower intervals
assumed: one echo's noise is 1 pu (log.noise_pu)
assumed: a zone's mean porosity from other logs is good to 0.7 pu (fit.porosity_bias_sd_pu); each pu of error in it is read as about 1 pu more or less methane, in V_HC and X_C1 alike
warning: the responses are modelled from pore size, since no plug is saturated with hydrocarbon; such plugs (--core) would unlock the composition
warning: 8 bins, each a factor of 2.0 wide in T2, cannot resolve methane from water, nor neighbouring alkanes, which lie within a factor of two of each other; the full distribution or the echoes would do better
assumed: every fluid is fully polarised (tool.wait_time_ms)
--- logcore job ---
format = 1
zones = [
    { name = "Upper", top = 1000.0, base = 1002.0 },
    { name = "Lower", top = 1002.0, base = 1004.0, cutoffs = { free_fluid_ms = 92.0 } },
]
[log]
trains = []
total_porosity_sd_pu = 1.5
water_saturation_sd = 0.1
[tool]
name = "mril"
[inversion]
bins = 64
weight_rule = "auto"
smoothing = "amplitude"
stack = 1
[cutoffs]
clay_ms = 3.0
free_fluid_ms = 22.63
method = "sharp"
[permeability]
sdr_a = 4.0
sdr_porosity_exponent = 4.0
sdr_t2_exponent = 2.0
coates_c = 10.0
coates_porosity_exponent = 4.0
coates_ratio_exponent = 2.0
coates_min_bound = 0.02
chang_cutoff_ms = 750.0
chen_connected_share = 1.0
directional_porosity_exponent = 4.0
directional_t2_exponent = 2.0
rock_classes = []
[conventional]
matrix_density_g_cm3 = 2.65
fluid_density_g_cm3 = 1.0
gas_t1_ms = 4000.0
rw_ohm_m = 0.15
archie_a = 1.0
archie_m = 2.0
archie_n = 2.0
[reservoir]
temperature_c = 70.0
pressure_psia = 3000.0
temperature_gradient_c_m = 0.0
pressure_gradient_psi_m = 0.0
salinity_ppm = 0.0
[core]
depth_shift = 0.0
[fit]
method = "bayes"
plug_shift_decades = 0.02
[typing]
method = "auto"
water_ratio = 1.7
light_ratio = 2.0
light_t2_ms = 500.0
macropore_ms = 36.6
bitumen_ratio = 4.5
oil_slope_um2_ms2 = 0.0005
[coupling]
bulk_t2_ms = 3100.0
[fractures]
relaxivity_error = 0.3
cementation = 2.0
cementation_sd = 0.2
diffusivity_um2_ms = 2.3
bulk_t2_ms = 3100.0
model = "exact"
[relaxivity]
fit = false
method = "echoes"
stack = 1
bulk_t2_ms = 3100.0
cut_ratio = 1.0
[capillary]
scale_sd_decades = 0.2
heights = []
water_density_g_cm3 = 1.05
hydrocarbon_density_g_cm3 = 0.8
tension_dyn_cm = 30.0
contact_angle_deg = 30.0
--- end of logcore record ---
~ASCII
 1000.0 2.28 4     1.07     2.14     3.21     4.28     4.28     3.21     2.14     1.07 0.214000 0.00090910 0.0632979 0.1497930  45.2548 17.1809  114.149   0.224242 0.219872 0.00826113 0.880737 0.216988 0.128111        0        0        0        0        0        0        0        0 0.02247218        0        0 0.1020886 0.285865 0.0363143 0.691276 0.541798 0.1259306 0.894634 0.172337        0 0.463129 0.14387   1
 1000.5 2.29 4     1.05     2.10     3.15     4.20     4.20     3.15     2.10     1.05 0.210000 0.00089211 0.0621148 0.1469931  45.2548 15.9319  105.851   0.218182 0.214691 0.00659913 0.901992 0.212922 0.125705        0        0        0        0        0        0        0        0 0.02206389        0        0 0.1021495 0.285865 0.0363143 0.691276 0.541798 0.1259306 0.894634 0.172337        0 0.463129 0.0476221 1
 1001.0 2.30 4     1.03     2.06     3.09     4.12     4.12     3.09     2.06     1.03 0.206000 0.00087511 0.0609317 0.1441932  45.2548 14.7523   98.0136  0.212121 0.209509 0.00493712 0.924299 0.208856 0.123300        0        0        0        0        0        0        0        0 0.02165587        0        0 0.1022142 0.285865 0.0363143 0.691276 0.541798 0.1259306 0.894634 0.172337        0 0.463129 0.0481338 1
 1001.5 2.31 4     1.01     2.02     3.03     4.04     4.04     3.03     2.02     1.01 0.202000 0.00085812 0.0597485 0.1413933  45.2548 13.6394   90.6197  0.206061 0.204328 0.00327512 0.947737 0.204790 0.120895        0        0        0        0        0        0        0        0 0.02124812        0        0 0.1022829 0.285865 0.0363143 0.691276 0.541798 0.1259306 0.894634 0.172337        0 0.463129 0.143359  1
 1002.0 2.32 4     0.99     1.98     2.97     3.96     3.96     2.97     1.98     0.99 0.198000 0.00084113 0.1384587 0.0587002  45.2548 12.5907    2.72922 0.200000 0.199147 0.00161312 0.972395 0.199147 0.119409        0        0        0        0        0        0        0        0 0.00397753        0        0 0.0199581 0.302399 0.0401314 0.771169 0.546317 0.0973933 0.891498 0.151284        0 0.437233 0.101043  1
 1002.5 2.33 4 -9999.25 -9999.25 -9999.25 -9999.25 -9999.25 -9999.25 -9999.25 -9999.25 -9999.25   -9999.25  -9999.25  -9999.25 -9999.25 -9999.25  -9999.25 0.193939 -9999.25   -9999.25 -9999.25 -9999.25 -9999.25 -9999.25 -9999.25 -9999.25 -9999.25 -9999.25 -9999.25 -9999.25 -9999.25   -9999.25 -9999.25 -9999.25  -9999.25 -9999.25  -9999.25 -9999.25 -9999.25  -9999.25 -9999.25 -9999.25 -9999.25 -9999.25  -9999.25 3
 1003.0 2.34 4     0.95     1.90     2.85     3.80     3.80     2.85     1.90     0.95 0.190000 0.00080714 0.1328644 0.0563285  45.2548 10.6759    2.31416 0.187879 0.188784 0.00000000 1.000000 0.191003 0.114569        0        0        0        0        0        0        0        0 0.00396959        0        0 0.0207687 0.302399 0.0401314 0.771169 0.546317 0.0973933 0.891498 0.151284        0 0.437233 0.0366209 1
 1003.5 2.35 4     0.93     1.86     2.79     3.72     3.72     2.79     1.86     0.93 0.186000 0.00079015 0.1300672 0.0551426  45.2548  9.80487   2.12535 0.181818 0.183603 0.00000000 1.000000 0.186929 0.112149        0        0        0        0        0        0        0        0 0.00396574        0        0 0.0212014 0.302399 0.0401314 0.771169 0.546317 0.0973933 0.891498 0.151284        0 0.437233 0.0693606 1
