"""Questions that take many related solves: `repair`, `what-if`, `alternatives` and `explain`. `engine.py` runs them."""
