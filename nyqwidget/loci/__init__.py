"""The contour, the tracers that follow eigenvalues round it, and the shape of what they find."""
