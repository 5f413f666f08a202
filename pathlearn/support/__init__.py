"""What every other folder needs, and none of it about graphs.

`errors`, `options`, `limits` and `memory` refuse bad input in plain words. `files` and `archive`
save work so that a crash cannot harm it, and `interrupts` and `progress` accompany long calls.
`jit` compiles the hot loops, and `lazy` keeps heavy imports out of the start.
"""
