"""The tiles of a multigrid."""
