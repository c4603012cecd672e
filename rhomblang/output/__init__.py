"""Patch to picture or data."""
