# The paper's theorems, on known harmonic functions.
convergence:
  sizes: [500, 1000, 2000, 4000, 8000, 16000]
  samples: 8
  # t = t_factor * n^(-2 / (d + 1)): t falls to 0 while the points under a kernel grow in number.
  cases:
    interval: { manifold: interval, t_factor: 0.25 } # the t of `line`, on half the length
    disk: { manifold: disk, t_factor: 0.5 } # about h^2 at n = 500
    cap: { manifold: cap, t_factor: 0.5 }
    disk_h2: { manifold: disk, t_factor: null } # t = h^2: shown, but not part of the verdict
    uneven_disk: { manifold: uneven_disk, t_factor: 0.5 } # nor is this: the theorems need even sampling
residual_t: [1.0e-2, 3.0e-3, 1.0e-3, 3.0e-4, 1.0e-4, 3.0e-5, 1.0e-5]
