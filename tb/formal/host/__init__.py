"""The proofs of the programmable top."""
