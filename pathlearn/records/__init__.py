"""Record an agent's steps, score its plans against the truth, and save and load both.

A `recorder` writes an env's steps into a `trajectory`; `batch_recorder` and `vectors` do so for
vector envs. A `recording` is a trajectory with the agent's beliefs, which `training` adds at each
checkpoint, after `scoring` them. `starting` begins or resumes a training. `costs` and `results`
measure a recording, and `plain` and `storage` save it.
"""
