"""Heuristics: ways to find good solutions early. They prove nothing, and their callers check each point."""
