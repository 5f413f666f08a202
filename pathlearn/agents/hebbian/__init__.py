"""NN-BF: networks that learn by three-factor Hebbian rules, and plan by spreading activity."""
