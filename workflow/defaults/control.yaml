# What a config.yaml means if it lacks these two keys of a setting.
decision: argmax
pim: { lowered_mu: false }

# Our control: the paper's methods with and without class mass normalisation, in both readings.
control:
  datasets: [mnist, newsgroups]
  labels_per_class: [1, 2, 3, 5, 10] # those of the run's that Poisson learning and `unequal` use
  unequal: { datasets: [newsgroups], imbalance: 10 } # the last class keeps a tenth of its rows

# One choice, varied. Each gives results/tables/sweep_NAME.csv and a figure.
sweeps:
  size: &size # where PIM breaks down
    key: size
    values: [600, 1000, 2000, 4000, 8000, 16000]
    within_dataset: true # leave out the sizes above the dataset's own
    datasets: [mnist]
    methods: [glm, pim]
    labels_per_class: [10]
  size_lowered_mu: { <<: *size, methods: [pim], setting: { pim: { lowered_mu: true } } }
  size_mass: { <<: *size, setting: { decision: mass, class_sizes: false } }
