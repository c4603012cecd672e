"""Exact numbers, rules and settings. Nothing here knows of text, patches or files."""
