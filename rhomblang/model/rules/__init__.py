"""What a compiled rule is: a substitution or a multigrid, and the parts that those are made of."""
