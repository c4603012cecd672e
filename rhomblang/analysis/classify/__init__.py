"""`rhomblang classify`: the spectrum, the window and the cohomology of a tiling."""
