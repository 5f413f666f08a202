"""NN-BF: networks that learn by three-factor Hebbian rules, and plan by spreading activity."""

AGENTS = {
    "nnbf": ("nnbf:NNBFAgent", "Hebbian learning: proves the best route, then maps the rest"),
    "nnbf-route": ("nnbf:NNBFRouteAgent", "learns only what it takes to prove the route best"),
    "nnbf-paper": ("nnbf:NNBFPaperAgent", "the rule as printed, on a random walk"),
}
