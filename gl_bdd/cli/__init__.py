"""The `gl-bdd` command: arguments in, results presented."""
