"""The rivals that the other agents are compared with. Each method is one file.

- Model-free: `random_walk`, `q_learning` with its `survey`, and the networks in `sb3`. `rewards`
  frees their rewards of units.
- `model_based`: `r_max`, and the `value_based` three, `dyna`, `sweeping` and `successor`. They draw
  a `model`, and plan in it with `searches`.
- `chart_based`: `lrta`, and `d_star_lite` with its `heap`. They correct a `chart` as they go.

`tuned` has the default settings of them all.
"""
