"""Exact points as arrays of integers, and the float geometry that output needs."""
