"""Benchmarks, reproductions of the papers, tuning and films. Run them with `python -m`."""
