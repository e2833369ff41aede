"""For each passage that the report argues, a check of the run's tables, and the numbers quoted."""
