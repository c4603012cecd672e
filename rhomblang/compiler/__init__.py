"""Statements to a substitution and its settings."""
