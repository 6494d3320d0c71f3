"""Columns of a table. No row is dropped, merged or shifted on a guess.

`rows` splits lines into cells, `dialects` chooses how, and `layout` finds the header and the
columns. `cells` does all that on the first lines, and then holds every row to the result.
"""
