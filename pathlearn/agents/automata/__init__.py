"""Distributed learning automata, for graphs with random lengths."""
