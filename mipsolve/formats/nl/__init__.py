"""AMPL's NL models and SOL answers, as in David Gay's "Writing .nl Files" and "Hooking Your Solver to AMPL"."""
