"""Agents that know a graph's edges, and choose which of their random lengths to sample."""
