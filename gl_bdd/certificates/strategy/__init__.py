"""Choose the lemmas that prove a model adequate. Nothing here is trusted."""
