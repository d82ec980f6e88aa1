"""The answers of `repair`, `what-if` and `alternatives` as text, JSON and HTML. Each has a module with all three."""
