"""Certificates: a claim, its formula and a proof, with a checker that stands alone."""
