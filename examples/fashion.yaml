# ./run --cores 8 results/figures/dataset_fashion.png --configfile examples/fashion.yaml
# The files are those of Debian's dataset-fashion-mnist.
trials: 20
datasets:
  fashion: { title: Fashion-MNIST, source: idx, path: /usr/share/datasets/fashion-mnist, size: 5000 }
  mnist: null
  newsgroups: null
  digits: null
