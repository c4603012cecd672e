"""The boards of the studio, on which one drags edges, tiles and drawings, described as data for the page to draw."""
