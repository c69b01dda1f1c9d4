"""How much change a loop tolerates, when that may differ from loop to loop.

`disk` is the disk margin: the peak (`peaks`) of the structured singular value (`mu`) of the
`sensitivity`. `perturbation` makes a model of its worst change. `gershgorin` has the bands.
"""
