"""What to draw, as plain arrays. It knows nothing of bqplot or matplotlib."""
