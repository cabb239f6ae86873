"""Binary decision diagrams: building them from expressions, and reading answers off them."""
