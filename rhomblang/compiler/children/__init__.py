"""The ways to find a prototile's children: the paper's grid, worms, and backtracking."""
