"""Text to syntax tree, and syntax tree to a matrix or to HTML. Nothing is ever executed.

- `tokens.py` cuts text into tokens, and `parser.py` builds the tree of `syntax.py` from them.
  `rows.py` finds the rows and entries of a matrix for it.
- `names.py` tells parameters from names that were meant as something else.
- `meaning.py` works out the exact matrix, and `typeset.py` typesets the tree. `numeric.py` works
  it out in floating point, for many values of its parameters at once.
"""
