"""Tables, as text, workbooks or DataFrames.

Text is split by `separators` into `rows`, as is a workbook by `workbook`. `header` finds where the rows of
links start. Below its header a table is a `Table` of columns, which a DataFrame is from the start. `links`
and `matrix` make a network of it.
"""
