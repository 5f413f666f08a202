"""What `pathlearn.record` makes of a Stable-Baselines3 vector env."""

from stable_baselines3.common.vec_env import VecEnv, VecEnvWrapper
from stable_baselines3.common.vec_env.base_vec_env import VecEnvObs, VecEnvStepReturn

from pathlearn.player.run import HasRun
from pathlearn.records.vectors import record_beneath


class RecordedVecEnv(HasRun, VecEnvWrapper):
    """Behaves as the vector env that it wraps, and has the attribute `run`."""

    def __init__(self, env: VecEnv, name: str) -> None:
        super().__init__(env)
        self._recording = record_beneath(self, name)

    def reset(self) -> VecEnvObs:
        return self.venv.reset()

    def step_wait(self) -> VecEnvStepReturn:
        return self.venv.step_wait()
