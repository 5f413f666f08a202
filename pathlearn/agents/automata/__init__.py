"""Distributed learning automata, for graphs with random lengths.

`dla` is the agent. `kernels` takes a walk, `updates` learns from it, and `memory` has their arrays.
"""
