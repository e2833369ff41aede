# The paper's experiment. docs/configuration.md explains how to override a choice.
# The side studies, the sweeps and the ways of running have their defaults in workflow/defaults.

data_dir: null # looked in first; the variable HARMONIC_DATA overrides it
datasets: # null switches an entry off
  # The paper says "random", but its class counts are those of the first 16,000 training images.
  mnist: { title: MNIST, source: mnist, size: 16000 }
  newsgroups: { title: 20 Newsgroups (rec), source: newsgroups }
  digits: { title: Digits 8 x 8, source: digits }

# Trials -------------------------------------------------------------------------------------
seed: 0
methods: [glm, pim, vcm, lgc]
labels_per_class: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]
trials: 100
figure2: [mnist, newsgroups]

# The reference setting. Any key of this block can be overridden under a `setting:` below. ----
stemming: true # Porter stems; false gives the paper's 8,014 words
min_df: 6 # keep words that occur in at least this many documents
features: raw # raw (pixels, TF-IDF, columns), gradients (images) or lsa (text)
gradients: { n_directions: 12, grid: 9, n_components: 80, deskew: true }
lsa: { n_components: 10 }
graph:
  n_neighbors: 10
  search: exact # or approximate; the replication never uses that
  weights: geodesic # all pairs by shortest path; or full, knn, self_tuned
  t_scale: 1 # t = t_scale * h^2, h the mean neighbour distance
  self_loops: true # w_ii = 1; false: w_ii = 0, which changes PIM alone
  density: false # true: weigh each point by 1 / degree
  tol: 1.0e-10 # of the iterative solver, on sparse weights
pim:
  mu_scale: 1.0e+4 # mu = mu_scale * n / m
  lowered_mu: false # true: lower it where labels crowd each other, as the library does
vcm: { radius: 2 } # in units of sqrt(t)
lgc:
  sigma: 0.3
  alpha: 0.3
  distance: geodesic # or full (direct), knn (edges only)
  pixel_scale: 1 # the value of a white pixel, as LGC's kernel sees it
balance_labels: false # true: Poisson learning gives each class the same weight
class_sizes: false # true: give the methods the true class sizes
decision: argmax # the paper's largest score; or mass, for class mass normalisation

# The reading inferred from the authors' own curves. It runs beside the reference setting. ----
inferred:
  datasets: [mnist, newsgroups]
  setting: { stemming: false, graph: { t_scale: 0.25, self_loops: false } }

# The 1-D example of the paper's Figure 1 ----------------------------------------------------
line: { interior_points: 198, t: 0.005, samples: 100 } # t was chosen to show the effect; null: h^2
