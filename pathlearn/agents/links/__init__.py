"""An agent's link to its env: it turns `reset` and `step` into views and moves.

`declared` serves an env that has a `Task`, and `plain` any other. No agent touches its env but
through one of the two, so wrappers and other people's envs are dealt with here alone.
"""
