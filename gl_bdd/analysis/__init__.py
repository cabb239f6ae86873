"""The questions users ask, one module each."""
