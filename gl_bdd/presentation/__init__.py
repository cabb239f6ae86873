"""Results as words, tables, pictures and pages. Nothing here prints."""
