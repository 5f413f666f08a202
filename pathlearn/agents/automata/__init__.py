"""Distributed learning automata, for graphs with random lengths."""

AGENTS = {
    "dla": ("dla:DLAAgent", "learning automata, with defaults that work"),
    "dla-paper": ("dla:DLAPaperAgent", "learning automata, as printed"),
}
