"""Variable elimination: a module becomes small tables, which are multiplied and summed."""
