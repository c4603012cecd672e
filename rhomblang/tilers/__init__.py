"""One interface to every source of tiles, so that nothing else has to ask which source it has."""
