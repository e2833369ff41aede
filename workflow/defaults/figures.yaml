# How the figures are set. A change draws them again, and solves nothing.
figure_style:
  width: null # in inches; null is each figure's own
  font_size: null # of titles and axis labels, in points; null is 10.6
