"""Bitstreams for three boards, built with Yosys and nextpnr. docs/fpga.md is the manual."""
