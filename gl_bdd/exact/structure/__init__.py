"""Proof by structure: recognise what functions are made of, and search what is left."""
