"""What is true of a world: its graph, its changes, its rules and its best routes.

`arena`, `maze`, `network`, `sequence` and `stochastic` each build a `world.World`, which a
`schedule` divides into phases. `tables` packs one into arrays, over which `dynamics` takes a
compiled step. A *walker* is the state of one agent in a world: `walkers` holds them, `resets`
restarts them, and `briefing` says what an agent may be told. Nothing here makes a Gymnasium env.
"""
