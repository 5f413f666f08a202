"""What is true of a world: its graph, its changes, its rules and its best routes."""
