"""One column of a table. No row is dropped, merged or shifted on a guess.

`rows` splits lines into cells, `dialects` chooses how, `layout` finds the header and the column,
and `cells` holds every row to that layout.
"""
