"""Users' stellar models and files of points: reading them, and running a table or the physics along them.

A reader in `layouts` splits a file into named columns of text. `column_names` says what a name means, `selection`
chooses the columns, and `fractions` makes one composition of them. Files (`point_blocks`, `reading`) and arrays in
memory (`in_memory`) share those three, so they cannot be read differently.
"""
