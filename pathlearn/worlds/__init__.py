"""What is true of a world: its graph, its changes, its rules and its best routes.

`arena`, `maze`, `network`, `sequence` and `stochastic` each build a `world.World`. `tables` packs
one into arrays, over which `dynamics` takes a compiled step. `walkers` holds where each agent
stands, and `knowledge` what it may be told. Nothing here knows Gymnasium.
"""
