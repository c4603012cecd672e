"""Exact real numbers, from expressions to integer coordinates. Only rules that need these load flint."""
