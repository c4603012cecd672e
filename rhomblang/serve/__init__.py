"""The studio: a local server and its page."""
