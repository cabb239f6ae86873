"""Split a network at its cut vertices, and fold its series and parallel edges."""
