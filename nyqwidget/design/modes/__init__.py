"""The closed-loop poles that matter, and which loops take part in each.

`modes` gathers them: all of a rational loop's, the rightmost `roots` of one with delays, and
`estimates` from data. `participation` says whose they are. `zeros` has the transmission zeros, and
`root_locus` the poles' paths as the gain changes.
"""
