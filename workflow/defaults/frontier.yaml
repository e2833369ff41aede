frontier: # the target `frontier`; docs/evidence/methods.md says how its parameters were settled
  labels_per_class: [1, 2, 3, 4, 5]
  trials: 100
  setting: { graph: { weights: self_tuned, tol: 1.0e-5 }, decision: argmax }
  datasets:
    mnist: { title: "MNIST, 70,000", source: mnist }
    fashion: { title: "Fashion-MNIST, 70,000", source: fashion_mnist }
    newsgroups: { title: 20 Newsgroups (rec), source: newsgroups }
  features: # for each dataset, a setting under each name
    mnist: &images
      pixels: { graph: { search: approximate } }
      gradients: { features: gradients, graph: { search: approximate } }
    fashion: *images
    newsgroups:
      tfidf: { graph: { n_neighbors: 40 } }
      lsa: { features: lsa, graph: { n_neighbors: 40 } }
  runs:
    - { method: nearest }
    - { method: wnll }
    - { method: poisson }
    - { method: poisson, setting: { class_sizes: true } }
    # The slowest by far, so it is kept to two datasets.
    - { method: poisson_mbo, setting: { class_sizes: true }, datasets: [mnist, newsgroups] }
