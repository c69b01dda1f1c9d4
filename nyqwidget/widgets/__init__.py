"""Render a scene with ipywidgets and bqplot. No mathematics happens here."""
