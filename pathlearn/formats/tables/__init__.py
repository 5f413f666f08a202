"""Tables: split them into rows, tell which kind they are, and find what each column means.

`text_table` and `xlsx` make a `table`, and `reading` decides whether it holds edges, a `matrix` or
a grid. For edges, `header`, `ends`, `costs` and `directions` give the `columns` their parts, and
then `edge_table` reads the rows, or `bulk` does if they are many and regular.
"""
