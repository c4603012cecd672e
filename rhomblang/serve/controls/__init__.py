"""The controls of the studio, described as data for the page to draw."""
