"""From points to weights: neighbours, bandwidth, geodesics, kernels."""
