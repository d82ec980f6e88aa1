"""Logical reduction: bounds, implications, probing and conflicts."""
