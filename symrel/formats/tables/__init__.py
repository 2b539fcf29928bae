"""Tables, as text, workbooks or DataFrames.

Text is split into `rows`, and so is a `workbook`. `header` finds where the links start. Below its header a
table is a `Table` of columns, as a DataFrame is from the start. `links` and `matrix` make a network of it.
"""
