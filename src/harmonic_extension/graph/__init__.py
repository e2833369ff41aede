"""From points to the weights W and the graph Laplacian K = D - W.

The modules follow the data:

- `space` holds the points under a metric, and `duplicates` merges equal ones;
- `neighbors` finds the nearest ones;
- `kinds` turns distances into weights, and `recipe` chooses among the kinds;
- `elements` has the paper's finite-element weights on a line;
- `geodesics` measures along the graph, and `given` checks a user's own W;
- `laplacian` sums the weights, and `components` finds the pieces that they join.
"""
