"""What can be said about a rule or a patch: proofs, matrices, coverage, diffraction."""
