"""The version, where any part of the package can read it."""

__version__ = "0.1.0"
