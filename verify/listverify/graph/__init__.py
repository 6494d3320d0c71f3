"""Work functions as the states of a graph: one walk stands for many request sequences."""
