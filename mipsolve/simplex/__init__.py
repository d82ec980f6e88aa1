"""The sparse revised simplex method for bounded variables. state.py gives the working form and its signs."""
