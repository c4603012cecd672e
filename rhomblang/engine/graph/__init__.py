"""A patch as a graph of exact vertices, edges and tiles."""
