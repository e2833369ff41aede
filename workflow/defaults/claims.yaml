# How the paper's claims are judged.
claims:
  judge: true # false: a trial of the pipeline, too small for any verdict
  level: 0.05 # for all comparisons of a claim together
  resamples: 100000
  line_tolerance: 0.1 # an error or jump counts as small below this; the values span 1
  limit_tolerance: 0.02 # an error tends to zero if its limit as t -> 0 is below this
  rate_tolerance: 0.02 # on the residual's exponent 1/4, which holds only in the limit
