"""Tables: split into rows, tell which kind they are, and find what each column means."""
