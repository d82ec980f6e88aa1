"""mipsolve behind the interfaces of SciPy, PuLP and Pyomo."""
