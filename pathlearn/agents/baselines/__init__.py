"""The rivals that the other agents are compared with."""

AGENTS = {
    "q-learning": ("q_learning:QLearningAgent", "tabular Q-learning"),
    "dyna-q": ("dyna:DynaQAgent", "Q-learning that also replays remembered steps"),
    "dyna-q+": ("dyna:DynaQPlusAgent", "Dyna-Q with a bonus for what it has not tried lately"),
    "sweeping": ("sweeping:SweepingAgent", "prioritized sweeping"),
    "r-max": ("r_max:RMaxAgent", "plans as if all that is unknown were free"),
    "successor": ("successor:SuccessorAgent", "the successor representation, with replay"),
    "lrta": ("lrta:LRTAAgent", "LRTA*, or LSS-LRTA* with a lookahead; needs chart=true"),
    "d-star-lite": ("d_star_lite:DStarLiteAgent", "D* Lite's repeated trips; needs chart=true"),
    "random": ("random_walk:RandomAgent", "a random walk"),
    "ppo": ("sb3.on_policy:PPOAgent", "Stable-Baselines3's PPO"),
    "maskable-ppo": ("sb3.on_policy:MaskablePPOAgent", "sb3-contrib's PPO with action masks"),
    "dqn": ("sb3.dqn:DQNAgent", "Stable-Baselines3's DQN"),
    "a2c": ("sb3.on_policy:A2CAgent", "Stable-Baselines3's A2C"),
}
