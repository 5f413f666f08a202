"""Read the files that people have: graphs, tables, matrices, mazes, maps and arenas.

`graphs.read_graph` is the way in. `kinds` decides what a file is and hands its bytes to one reader,
which returns `edges.EdgeRows`. `tables/` finds what each column means, for tables and for the
attributes of other formats. `arenas` and `world_files` read the files that describe a whole world.
"""
