"""Agents that know a graph's edges, and choose which of their random lengths to sample.

`walks` has what they share: it plans with `routes`, and keeps `samples`. `thompson` chooses its
walks by a `posterior`, by a `guarantee` if it has a bound, or to keep `regret` low. `promises` puts
its result into words, and `checks` guards the compiled code.
"""
