"""Linear algebra on graphs. Nothing here knows of classes or datasets."""
