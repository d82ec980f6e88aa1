"""What moving an integer column must cost, read from the optimal tableau."""
