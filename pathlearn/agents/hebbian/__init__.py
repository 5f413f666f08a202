"""NN-BF: networks that learn by three-factor Hebbian rules, and plan by spreading activity."""

AGENTS = {
    "nnbf": ("nnbf:NNBFAgent", "Hebbian learning with the rule that suits the task"),
    "nnbf-paper": ("nnbf:NNBFPaperAgent", "the rule as printed, on a random walk"),
}
