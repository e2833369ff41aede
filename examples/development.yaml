# ./run --cores 8 frontier --configfile examples/development.yaml
# The halves of the data on which the frontier's parameters were settled. Tune here, not on all.
seed: 1
frontier:
  labels_per_class: [1]
  datasets:
    mnist: { title: "MNIST, half of the training file", size: 60000, fraction: 0.5 }
    newsgroups: { title: "20 Newsgroups (rec), half", fraction: 0.5 }
    fashion: null
