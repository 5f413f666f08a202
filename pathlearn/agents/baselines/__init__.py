"""The rivals that the other agents are compared with."""

AGENTS = {
    "q-learning": ("tabular:QLearningAgent", "tabular Q-learning"),
    "random": ("tabular:RandomAgent", "a random walk"),
    "ppo": ("sb3:PPOAgent", "Stable-Baselines3's PPO"),
    "maskable-ppo": ("sb3:MaskablePPOAgent", "sb3-contrib's PPO with action masks"),
    "dqn": ("sb3:DQNAgent", "Stable-Baselines3's DQN"),
    "a2c": ("sb3:A2CAgent", "Stable-Baselines3's A2C"),
}
