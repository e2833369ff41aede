"""method="auto": several learners, blended by how well they predict held-out labels."""
