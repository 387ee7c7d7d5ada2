"""Runs every check of the RTL, and makes one table from their results."""
