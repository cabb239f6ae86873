"""GL-models: rings and graphs whose edges carry Boolean functions."""
