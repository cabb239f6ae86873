"""Searches for better models: the best raise, a cover, a cascade, spares, and repairs."""
