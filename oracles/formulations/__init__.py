"""Ways to write a scheduling problem as an integer program."""
