"""NN-BF: networks that learn by three-factor Hebbian rules, and plan by spreading activity.

`nnbf` is the agent, and `parts` reads its settings. It is made of three things:

- The network: `synapses` holds it, and `activity` and `spreading` plan through it.
- A `learner`, which applies one of the `rules` after each move: to `routes`, to a `chart`, or to
  `sequences`.
- An `exploration`, which chooses the moves. `best_route` proves a route, either `blind` or
  `charted`, and uses `patrol` where the world can change. `optimism` is for random lengths.
"""
