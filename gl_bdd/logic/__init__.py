"""Boolean expression graphs: nodes, traversal, parsing and printing."""
