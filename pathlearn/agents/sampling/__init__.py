"""Agents that know a graph's edges, and choose which of their random lengths to sample."""

AGENTS = {
    "thompson": ("thompson:ThompsonAgent", "posterior sampling that stops by itself"),
    "uniform": ("walks:UniformAgent", "samples every edge alike, then plans"),
}
