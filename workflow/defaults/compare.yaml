# Your own methods beside ours: the target `compare`. docs/compare.md has examples.
own_methods: {}
compare:
  datasets: null # a list of names; null is all that are switched on
  recompute: false # true: compute our methods' errors even where they are published
