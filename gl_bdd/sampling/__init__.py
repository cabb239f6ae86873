"""Estimates and hunts by sampling. Only `settings` may be imported before one is wanted."""
