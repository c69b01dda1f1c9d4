"""Draw a scene without a browser. No mathematics happens here.

`figures` draws a scene with matplotlib, and `diagrams` the pictures that are not scenes. `page`
makes one HTML file of many frames, which `svg` draws. `saving` writes either to a file. `door` is
what a result calls. `site/` makes web pages of a folder of notebooks.
"""
