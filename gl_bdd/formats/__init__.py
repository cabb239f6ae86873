"""Readers for problem files, notation and component tables."""
