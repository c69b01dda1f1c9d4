"""What to draw, as plain arrays and words. It knows nothing of bqplot or matplotlib.

A result and a `View` make a `Subject`, and `compose` turns that into a `Scene` of panels.

- The way through: `view` (checked by `settings`), `subject` with its `cursor`, `compose`, which
  has the table of panels, and `panels/`. `shapes` has the types that come out. The `bench` holds
  the sliders round a result, which the map and the root locus need.
- For drawing a panel: `plane` and `contour_map` map points to the picture, `framing` chooses the
  axes, `paths`, `glyphs` and `palette` make the strokes, `labels` finds room for text, and `frame`
  for ticks and titles. `loci/` has the λ-plane's parts; `scalar` and `bode`, what two panels share.
  `graph` serves axes of unlike scales, `outlines` the map's regions, and `roots` the s-plane's
  overlays.
- Words: `wording` is plain text, in the letters that `symbols` leaves free, and `markup` makes HTML
  of it. `findings` go with the panels that are open. `marking` marks an exercise, and `quantities`
  finds what its goal is about.
- `gestures` says what a drag or a zoom means, and `page_slider` which frames a saved page has.
- `pictures` gives the picture in which each kind of result shows itself, some from `design` and
  `papers/`.
"""
