modern: # later methods on their own graph, with the same points and draws
  methods: [wnll, poisson, poisson_mbo, nearest]
  labels_per_class: [1, 2, 3, 5, 10]
  setting: { graph: { weights: self_tuned, tol: 1.0e-6 }, decision: argmax }
