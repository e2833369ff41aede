glm_readings: # the target `glm_readings`: attempts at the authors' GLM on MNIST (the report's Appendix D)
  trials: 30
  # Each is GLM on the points of the inferred reading. Unless it says otherwise, it has weights
  # between all pairs by shortest path, and t = h^2 / t_divisor with t_divisor 4.
  # pim: true also runs PIM on its weights, without self-loops and with them.
  readings:
    knn_1: { title: "neighbours only, t = h²/1", weights: knn, t_divisor: 1 }
    knn_4: { title: "neighbours only, t = h²/4", weights: knn }
    inferred: { title: "all pairs, t = h²/4", pim: true }
    normalised: { title: "normalised Laplacian, t = h²/4", normalised: true }
    narrow_6: { title: "all pairs, t = h²/6", t_divisor: 6 }
    narrow_8: { title: "all pairs, t = h²/8", t_divisor: 8 }
    narrow_16: { title: "all pairs, t = h²/16", t_divisor: 16, pim: true }
    shift_1e-5: { title: "shift 1e-05, t = h²/4", shift: 1.0e-5 } # times the mean degree
    shift_1e-4: { title: "shift 0.0001, t = h²/4", shift: 1.0e-4 }
    shift_1e-3: { title: "shift 0.001, t = h²/4", shift: 1.0e-3 }
    cosine: { title: "cosine distance, t = h²/4", distance: cosine, pim: true, datasets: [mnist] }
    unit_length: { title: "unit-length points, t = h²/4", distance: unit_length, pim: true }
    # After Zhu, Ghahramani and Lafferty: the 380 is in their Section 7, and the 0.03 in equation 16.
    zhu_digits: # exp(-d^2 / 380^2) by direct distance, on pixels to 255
      title: "Zhu's digit weights"
      weights: full
      t: 0.5552
      pim: true
      datasets: [mnist]
    zhu_text: # exp(-(1 - cos) / 0.03) on neighbours
      title: "Zhu's text weights"
      weights: knn
      distance: unit_length
      t: 0.015
