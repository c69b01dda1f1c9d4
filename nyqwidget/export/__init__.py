"""Render a scene without a browser: figures through matplotlib, and a page of SVG frames."""
