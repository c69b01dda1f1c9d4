"""What follows a verdict. A `case` is one loop at one gain, with what its verdict rested on.

- `margins`: how much change it tolerates, if that is the same in every loop.
- `robustness/`: how much if it is not.
- `step/`: what it does in time.
- `modes/`: its closed-loop poles, and the loops that take part in each.
- `maps/`: where it is stable, over two settings of its `family`.
"""
