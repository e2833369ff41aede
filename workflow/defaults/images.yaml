# The image experiment of the authors' later manuscript.
images:
  pictures: [camera, brick, grass, astronaut] # scikit-image's; the central size x size pixels
  size: 256
  masks: 5
  few: 0.01 # share of the pixels kept for both methods
  many: 0.3 # and for GLM again
  patch: 9
  n_neighbors: 50
  scale_rank: 20 # the neighbour whose distance is the kernel's width
