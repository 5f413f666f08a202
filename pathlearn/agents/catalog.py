"""The built-in agents by name. Each family lists its own, and none is imported until it is used."""

from pathlearn.agents import automata, baselines, hebbian, sampling

# name → ("module:Class", summary)
AGENTS = {
    name: (f"{family.__name__}.{path}", summary)
    for family in (hebbian, automata, sampling, baselines)
    for name, (path, summary) in family.AGENTS.items()
}


def name_of(maker: type) -> str:
    """A built-in agent's name, or else "module:Class"."""
    path = f"{maker.__module__}:{maker.__qualname__}"
    return next((name for name, (own, _) in AGENTS.items() if path == own), path)


def is_neural(name: str | type) -> bool:
    return isinstance(name, str) and name in AGENTS and ".sb3" in AGENTS[name][0]
