"""Fits a cell model to measured charges and discharges. Needs SciPy. docs/cells.md describes it."""
