"""The closed loop's response to a step in each reference.

`response` chooses the times, and has them worked out by `rational` or by `delayed`.
"""
