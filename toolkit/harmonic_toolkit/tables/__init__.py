"""Users' tables: from a file to points, and back to a file.

Here a cell is a table's cell. In the order in which a file meets them:

`streams`, `decoding`, `delimited`, `workbook`, `reading`
    a file to bytes, bytes to text, and text or a workbook to a `table.Table` of cells as typed
`column`, `entries`, `numbers`, `dates`, `angles`, `codes`
    what the cells of one column mean
`rows`, `roles`
    which rows are data, and which columns describe them
`features`, `texts`, `encoder`, `labels`, `groups`
    the points, their labels, and the series that they belong to
`writing`, `rounds`, `typed`
    the table again, with the results beside it; those results when the table comes back; and what
    a user has typed into an output

Nothing is decided in silence: each step returns notes for the user, or raises a ValueError that
names the line and the remedy. The thresholds that tell one kind of row or column from another
are rules of thumb, not fitted values.
"""
