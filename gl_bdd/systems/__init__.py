"""Specifications: on which vectors the real system works."""
