"""One linear program from start to verdict: the choice of method, the ladder of remedies, and fixed duals."""
