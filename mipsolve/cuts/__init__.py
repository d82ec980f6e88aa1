"""Cutting planes. `loop` drives the separators that `separators` lists; docs/cuts.md shows how they fit together."""
