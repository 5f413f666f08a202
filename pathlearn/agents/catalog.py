"""The built-in agents by name. None is imported until it is used."""

_BY_FOLDER = {
    "hebbian": {
        "nnbf": ("nnbf:NNBFAgent", "Hebbian learning: proves the best route, then maps the rest"),
        "nnbf-route": ("nnbf:NNBFRouteAgent", "learns only what it takes to prove the route best"),
        "nnbf-paper": ("nnbf:NNBFPaperAgent", "the rule as printed, on a random walk"),
    },
    "automata": {
        "dla": ("dla:DLAAgent", "learning automata, with defaults that work"),
        "dla-paper": ("dla:DLAPaperAgent", "learning automata, as printed"),
    },
    "sampling": {
        "thompson": ("thompson:ThompsonAgent", "posterior sampling that stops by itself"),
        "uniform": ("walks:UniformAgent", "samples every edge alike, then plans"),
    },
    "baselines": {
        "q-learning": ("q_learning:QLearningAgent", "tabular Q-learning"),
        "dyna-q": ("dyna:DynaQAgent", "Q-learning that also replays remembered steps"),
        "dyna-q+": ("dyna:DynaQPlusAgent", "Dyna-Q with a bonus for what it has not tried lately"),
        "sweeping": ("sweeping:SweepingAgent", "prioritized sweeping"),
        "r-max": ("r_max:RMaxAgent", "plans as if all that is unknown were free"),
        "successor": ("successor:SuccessorAgent", "the successor representation, with replay"),
        "lrta": ("lrta:LRTAAgent", "LRTA*, or LSS-LRTA* with a lookahead; needs chart=true"),
        "d-star-lite": ("d_star_lite:DStarLiteAgent", "D* Lite's repeated trips; needs chart=true"),
        "random": ("random_walk:RandomAgent", "a random walk"),
    },
    "baselines.sb3": {
        "ppo": ("on_policy:PPOAgent", "Stable-Baselines3's PPO"),
        "maskable-ppo": ("on_policy:MaskablePPOAgent", "sb3-contrib's PPO with action masks"),
        "dqn": ("dqn:DQNAgent", "Stable-Baselines3's DQN"),
        "a2c": ("on_policy:A2CAgent", "Stable-Baselines3's A2C"),
    },
}
# name → ("module:Class", summary)
AGENTS = {
    name: (f"{__package__}.{folder}.{path}", summary)
    for folder, agents in _BY_FOLDER.items()
    for name, (path, summary) in agents.items()
}


def name_of(maker: type) -> str:
    """A built-in agent's name, or else "module:Class"."""
    path = f"{maker.__module__}:{maker.__qualname__}"
    return next((name for name, (own, _) in AGENTS.items() if path == own), path)


def is_neural(name: str | type) -> bool:
    return isinstance(name, str) and name in AGENTS and ".sb3" in AGENTS[name][0]
