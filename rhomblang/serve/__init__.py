"""The live preview: a local server and its page."""
