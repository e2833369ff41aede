# The claims again, with one choice changed at a time.
sensitivity:
  datasets: [mnist, newsgroups]
  labels_per_class: [1, 3, 6, 10]
  trials: 20
  variants:
    knn: { title: k-NN weights, setting: { graph: { weights: knn } } }
    t_half: { title: t halved, setting: { graph: { t_scale: 0.5 } } }
    t_double: { title: t doubled, setting: { graph: { t_scale: 2 } } }
    mu_1e-4: { title: "μ = 1e-4 n/m", setting: { pim: { mu_scale: 1.0e-4 } } }
    mu_1e-2: { title: "μ = 1e-2 n/m", setting: { pim: { mu_scale: 1.0e-2 } } }
    mu_1: { title: "μ = n/m", setting: { pim: { mu_scale: 1 } } }
    mu_1e2: { title: "μ = 1e2 n/m", setting: { pim: { mu_scale: 1.0e+2 } } }
    mu_2e4: { title: "μ = 2e4 n/m", setting: { pim: { mu_scale: 2.0e+4 } } }
    radius_1: { title: VCM radius 1, setting: { vcm: { radius: 1 } } }
    radius_3: { title: VCM radius 3, setting: { vcm: { radius: 3 } } }
    lgc_sigma_1: { title: LGC width 1, setting: { lgc: { sigma: 1 } } }
    lgc_sigma_3: { title: LGC width 3, setting: { lgc: { sigma: 3 } } }
    lgc_direct: { title: LGC on direct distance, setting: { lgc: { distance: full } } }
    lgc_255: { title: LGC on pixels to 255, setting: { lgc: { pixel_scale: 255 } } }
    unstemmed: { title: no stemming, setting: { stemming: false } }
    density: { title: density weights, setting: { graph: { density: true } } }
  line: # other readings of the 1-D example
    t_h2: { title: "t = h²", t: null }
    t_0_0025: { title: "t = 0.0025", t: 0.0025 }
    t_0_01: { title: "t = 0.01", t: 0.01 }
    radius_1: { title: VCM radius 1, radius: 1 }
    radius_3: { title: VCM radius 3, radius: 3 }
