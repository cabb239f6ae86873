"""Derive clauses step by step. Nothing here knows of models or systems, or is trusted."""
