"""Sets of tiles, which are what the engine gives to drawing and to files."""
