"""Constrained-random tests in pyuvm. docs/random-tests.md describes them."""
