"""The field cases of sim/scenarios/field, on `modern` and on the five."""
