"""Rule to patch: substitution, cancelling, windows, the lattice and resolving."""
