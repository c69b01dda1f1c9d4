"""Where a loop is stable, over two of its settings.

One verdict takes milliseconds, and a map has 66,000 points. So the work is divided. A `surrogate`
of the closed loop can be evaluated at many settings at once, and its `phases` tell where the count
changes. `refinement` follows those boundaries down to the finest grid, and looks below it for
islands. `regions` then gives each region the count of full analyses at several of its points.
`survey` does all that a little at a time, and `result` is what it hands out.
"""
