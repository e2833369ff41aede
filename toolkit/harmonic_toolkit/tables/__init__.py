"""Users' tables: from a file to points, and back to a file.

Here a cell is a table's cell. In the order in which a file meets them:

`decoding`, `delimited`, `workbook`, `reading`
    bytes to text, and text or a workbook to a `table.Table` of cells as they were typed
`column`, `entries`, `numbers`, `dates`
    what the cells of one column mean
`rows`, `roles`
    which rows are data, and which columns describe them
`features`, `texts`, `encoder`, `labels`
    the points and their labels
`writing`, `rounds`
    the table again, with the results beside it, and those results when the table comes back

Nothing is decided in silence: each step returns notes for the user, or raises a ValueError that
names the line and the remedy. The thresholds that tell one kind of row or column from another
are rules of thumb, not fitted values.
"""
