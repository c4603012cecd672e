"""The hierarchy of supertiles that a substitution makes, and what can be learnt from it without making tiles."""
