"""The solution methods other than the default, each a function from a Run to a Status."""
