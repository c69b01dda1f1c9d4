"""The widgets' offline forms, for `export/site/`. This runs inside the kernel that builds a page.

`showing` sends them in place of the widgets, `explorer` and `tuner` compute the frames, `task`
adds an exercise's marks, and `ties` finds the sliders that move together.
"""
