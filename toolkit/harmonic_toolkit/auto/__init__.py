"""method="auto": several learners, blended by how well they predict held-out labels.

None of this is in the paper. `classifier` offers it to the estimator. Start at `model`, which joins
the views of the rows that `columns` finds. `committee` fits one view: `view` chooses its
coordinates, with `words` for a text; `learners` and `cut` score its rows; `reach` says where the
graph counts, and `sampling` whether the labels' counts do; and `learner_weights` weighs the scores.
`suggestion` serves every method, and `extension` is the much simpler "auto" of `extend`.

"The suite", on which most constants were chosen, is the workflow's collection of public datasets.
docs/evidence/auto.md gives the measurements.
"""
