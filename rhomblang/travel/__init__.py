"""A plane as files that need no Python: its table, a JavaScript module, and an endless page."""
