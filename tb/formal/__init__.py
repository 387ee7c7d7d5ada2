"""Unbounded proofs of the shipped profiles; see docs/formal.md."""
