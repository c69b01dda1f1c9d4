"""A folder of notebooks as static web pages, which need no kernel and no network.

`build` directs the work. `running` runs the notebooks, and `cells` turns each into a `chapter`,
with `prose` for its markdown and `maths` for its TeX. `links` joins the chapters, `pages` puts
them into `templates`, `font` cuts the maths font down, and `folder` writes it all, or nothing.

`picture` is the offline form of a widget: frames drawn beforehand, which `site.js` shows. It is
made inside the kernel, by `widgets/offline/`. `stops` chooses the positions that get a frame, and
`spoken` finds the values that the text names.
"""
