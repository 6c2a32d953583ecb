"""Constants shared by every calculation."""

UNIT_WEIGHT_OF_WATER = 9.81  # kN/m³
MM = 1000  # to the metre
DAYS_PER_YEAR = 365.25
SECONDS_PER_YEAR = DAYS_PER_YEAR * 24 * 3600
