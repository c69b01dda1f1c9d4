- title: Nyquist explorer
  description: A new notebook with the generalized Nyquist criterion, live
  type: notebook
  catalog: Notebook
  source: nyqwidget/explorer.ipynb
  icon: nyqwidget/icon.svg
