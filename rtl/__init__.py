"""The SystemVerilog sources, installed as package data."""
