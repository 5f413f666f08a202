"""Agents that a user might enter."""

import os
import threading
from pathlib import Path

from pathlearn.agents import Agent


class Quitter(Agent):
    """Always takes `action` at the start, and claims to have converged after `patience` steps."""

    uses = ()

    def __init__(self, env, seed=0, action=1, patience=4):
        super().__init__(env, seed)
        self.action, self.patience = action, patience

    def act(self, view):
        return 0 if view.node else self.action

    def observe(self, move):
        self.converged = self.steps >= self.patience

    greedy = act


class Idle:
    """Takes its steps, and has only a policy, which stands still."""

    def __init__(self, env, seed=0):
        self.env, self.seed = env, seed

    def learn(self, steps):
        print("chatter")
        for _ in range(steps):
            if any(self.env.step(0)[2:4]):
                self.env.reset()

    def predict(self, observation, deterministic=True):
        return self.env.action_space.n - 1, None


class Teleporter(Idle):
    def plan(self):
        return [self.env.unwrapped.start, self.env.unwrapped.goal]


class Greedy(Idle):
    def learn(self, steps):
        super().learn(1000)


class Broken(Idle):
    def learn(self, steps):
        raise RuntimeError("<b>boom</b>")


class Crasher(Idle):
    def learn(self, steps):
        os._exit(1)


class Waiter(Idle):
    """The first time on seed 1, it notes its process in `marker` and waits to be killed."""

    def __init__(self, env, seed=0, marker=""):
        super().__init__(env, seed)
        if seed == 1 and not Path(marker).exists():
            Path(f"{marker}.draft").write_text(str(os.getpid()))
            Path(f"{marker}.draft").replace(marker)
            threading.Event().wait()
