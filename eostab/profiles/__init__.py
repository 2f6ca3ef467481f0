"""Users' stellar models and files of points. These are the rules; each has its module.

1. A known layout is read by its own file in `layouts`. Any other file is plain text, whose header is the line that
   names the most columns above the first row of numbers. A last number that is cut short is an error.
2. A heading is a name, perhaps with a logarithm before it and units after it (`names`, `header`).
3. Density and temperature fix the state, or else the only pair that there is. A column with a unit of time is not T,
   nor is a `t` beside anything that may be a temperature (`state_columns`).
4. A name such as `p` or `X` is a species if its values fit the sum. A column that could hold mass which the species
   leave is an error (`species_columns`, `doubtful`).
5. A comment matters only if it has a real unit or scale beside a quantity's name, or is another header (`comments`).
6. Values that cannot be meant get a warning that names the likely cause (`selection`).

Files (`points`) and arrays in memory (`in_memory`) share rules 2 to 4 and 6, so they cannot be read differently.
"""
