// Numbers and verdicts come from `facts`, which report/facts.py reads from the run's tables.
#let facts = json(bytes(sys.inputs.facts))
#let config = facts.config

#set document(title: "A replication of Harmonic Extension", date: none)
#set page(paper: "a4", margin: (x: 2.3cm, y: 1.7cm), numbering: "1")
#set text(size: 10.5pt)
#set par(justify: true)
#set heading(numbering: "1.1")
#show figure.caption: set text(size: 9.5pt)
#show table: set text(size: 9.5pt)
#show table: set par(justify: false)

#let plot(name, caption, width: 100%) = figure(image("/figures/" + name + ".pdf", width: width), caption: caption)
#let ruled(rows, ..options) = table(
  columns: rows.first().len(),
  stroke: none,
  inset: (x: 5pt, y: 3pt),
  align: (x, y) => if x == 0 { left } else { right },
  ..options,
  table.hline(), ..rows.first().map(strong), table.hline(stroke: 0.5pt), ..rows.slice(1).flatten(), table.hline(),
)
#let listed(items) = items.map(str).join(", ", last: " and ")
#let error-tables(tables) = for (name, rows) in tables {
  let lowest(x) = calc.min(..rows.slice(1).map(row => row.at(x)).filter(e => e != "").map(float))
  let mark((x, cell)) = if x > 0 and cell != "" and float(cell) == lowest(x) { strong(cell) } else { cell }
  figure(ruled((rows.first(),) + rows.slice(1).map(row => row.enumerate().map(mark))), caption: [#facts.datasets.at(name).title: mean error in %.])
}
#let verdict(number) = {
  let claim = facts.claims.at(number - 1)
  [*Claim #number: #claim.verdict.* ]
  if claim.conditions > 0 [It holds in #claim.held of #claim.conditions conditions.]
  if claim.against.len() > 0 { list(..claim.against) }
}

#align(center)[
  #text(size: 17pt, weight: "bold")[A replication of "Harmonic Extension"]

  Shi, Sun and Tian (2015), tested claim by claim
]

#if facts.not_run.len() > 0 {
  block(stroke: 1pt, inset: 8pt, width: 100%)[
    *Not run: #listed(facts.not_run).* The data was unavailable or is not part of this
    configuration. Claims that need it have no verdict, and this is not the full replication.
  ]
}

= Verdicts

The paper [1] argues that the usual graph Laplacian extends boundary values badly, and offers two
repairs. We found no code for it, and its results are plots, so we test what its text asserts.

#figure(
  ruled(
    (("", "Claim", "Verdict", "Holds in"),)
      + facts.claims.map(c => (str(c.claim), c.statement, strong(c.verdict), if c.conditions > 0 [#c.held of #c.conditions] else [])),
    columns: (auto, 1fr, auto, auto),
    align: left,
  ),
  caption: [Verdicts in the reference setting. @sensitivity shows which depend on it.],
)

A claim is split into conditions, such as one dataset with $k$ labels a class. A condition holds
when every comparison in it is supported: the bootstrap interval of the mean paired difference
(#config.claims.resamples resamples) lies wholly on the claimed side. The intervals of a claim are
Bonferroni-corrected to a joint level of #config.claims.level. A claim is _reproduced_ if all its
conditions hold, _partly_ if some do, and _not reproduced_ if none does. "A < B" says that A has
the lower error.

= Methods

Take $n$ points $X$, of which $m$ form the boundary $B$ and carry values $g$. Let
$w_(i j) = exp(-d_(i j)^2 slash 4t)$, let $D$ hold the row sums of $W$, and put $L = (D - W) slash t$.

/ GLM, the graph Laplacian method [2]: $L u = 0$ off $B$, and $u = g$ on $B$.
/ PIM, the point integral method: $L u + mu W(X, B) u_B = mu W(X, B) g$ at all points. The extra
  term stands for the flux through the boundary, which GLM leaves out.
/ VCM, the volume constraint method: GLM, after each point within $r sqrt(t)$ of $B$ has been
  fixed at the value of its nearest boundary point.
/ LGC, local and global consistency [3]: $F = (I - alpha S)^(-1) Y$ with
  $S = D^(-1 slash 2) W D^(-1 slash 2)$, for weights $exp(-d^2 slash 2 sigma^2)$ and a zero diagonal.

To classify, each class's indicator is extended from the labelled points, and a point takes the
class with the largest value. All trials on a graph share one inverse of its Laplacian, so no point
is dropped and no weight that could matter is cut.

== What the paper leaves open

The reference setting was fixed before any error rate was seen.

#figure(
  ruled(
    (
      ("Choice", "Our reading"),
      ("Which pairs have a weight", [#raw(config.graph.weights). The literal reading, `geodesic`, weighs all pairs by their shortest path along the #(config.graph.n_neighbors)-nearest-neighbour graph, with $w_(i i) = 1$.]),
      ("Bandwidth", [$t = #config.graph.t_scale dot h^2$, with $h$ the mean neighbour distance. The 1-D example names no $t$; we use #config.line.t.]),
      ("PIM's penalty", [$mu = #config.pim.mu_scale thin n slash m$.]),
      ("VCM's thickness", [Not given. We use $r = #config.vcm.radius$; the kernel's own length is $2 sqrt(t)$.]),
      ("LGC", [$sigma = #config.lgc.sigma$ and $alpha = #config.lgc.alpha$. Distance and pixel scale are not given: we use #raw(config.lgc.distance), with white at #config.lgc.pixel_scale.]),
      ("Trials", [#config.trials draws for each number of labels, the same for every method. Errors count unlabelled points only.]),
    ),
    columns: (auto, 1fr),
    align: left,
  ),
  caption: [The reference setting.],
)

#if facts.datasets.len() > 0 {
  figure(
    ruled(
      (("Dataset", "Points", "Dimension", "Classes", [$h$]),)
        + facts.datasets.values().map(d => (d.title, str(d.points), str(d.dimension), str(d.class_sizes.len()), str(calc.round(d.h, digits: 4)))),
    ),
    caption: [The data. MNIST is due to LeCun, Cortes and Burges, 20 Newsgroups to Lang (version 18828 by Rennie), and the small digits to Alpaydin and Kaynak.],
  )
}

= The boundary in one dimension

#plot("figure1", width: 88%)[The paper's Figure 1, on the first of our samples.]

Over #config.line.samples samples of #config.line.interior_points interior points we measure the
RMS error, and the jump: the step in the error from a boundary point to its neighbour. For each
measure, the claim needs GLM above #config.claims.line_tolerance, a threshold of our choosing, and
each other method below both that and GLM. VCM is constant next to the boundary by construction.

#figure(ruled((("Method", "RMS error", "Jump"),) + facts.line), caption: [Means over the samples.])

#verdict(1)

= Classification

#plot("figure2")[The paper's Figure 2: mean error, and one standard deviation over #config.trials draws.]

#for number in (2, 3, 4, 5) { block(verdict(number)) }

#error-tables(facts.errors)

= Convergence

We extend $x$ on the unit interval, $x^2 - y^2$ on the unit disk, and the stereographic image of
that saddle on a spherical cap, from uniform random points; a rim has $2 sqrt(n)$ of them. Distances
are direct, and weights below $10^(-8)$ are dropped. The theorems promise only that some sequence
$t -> 0$ works. We take $t prop n^(-2 slash (d + 1))$ in dimension $d$, so that ever more points
fall under a kernel. A condition holds if the error's fitted rate is positive, both at the sample
points and for the paper's interpolation formula at fresh ones. With $t = h^2$ the kernel always
covers about as many points; that case is shown where it was run, but is not judged.

#plot("convergence", width: 94%)[Error against the exact solution: mean and range of #config.convergence.samples samples.]

#figure(ruled(facts.rates), caption: [The rate $p$ in $"error" prop n^(-p)$, with uncorrected bootstrap intervals.])

The paper bounds the residual of its integral equation by $O(t^(1 slash 4))$. Its kernel has mass
$4 pi t$ on a surface, and that factor alone would meet the bound, so we divide by it. Between the
two smallest $t$, quadrature gives the exponent
#listed(facts.residual.pairs().map(((name, p)) => p + " on the " + name)). It nears its limit from
below, so we ask only that it exceed $1 slash 4 - #config.claims.rate_tolerance$. On the interval the residual of a linear
function is zero.

#plot("residual", width: 94%)[The residual. Without the boundary term it is what GLM takes to be zero.]

#verdict(6)

= Which verdicts depend on the reading <sensitivity>

We change one choice at a time, with #config.sensitivity.trials draws of
#listed(config.sensitivity.labels_per_class) labels a class. Fewer draws leave more comparisons
undecided, so the reference is judged again on the same terms.

#for reading in facts.readings [
  - Claim #reading.claim: _#(reading.reference)_ in the reference.
    #if reading.moved.len() == 0 [No other reading changes that.]
    #for (outcome, names) in reading.moved [It becomes _#(outcome)_ with: #names.join("; "). ]
]

#plot("sensitivity", width: 94%)[Claim against reading.]
#plot("sensitivity_errors", width: 94%)[The errors behind those verdicts, at the largest number of labels.]

= Beside later methods

WNLL [4] gives the labelled points more weight. Poisson learning [5] makes them sources instead of
boundary values, and PoissonMBO then sharpens its result by a graph cut. They run here on
#raw(config.modern.setting.graph.weights) weights, with the same points and draws as above, and
without knowledge of the class sizes. The nearest label by graph distance is the floor. Bold marks the
lowest mean error of a column.

#plot("modern")[The paper's methods (solid) and later ones (dashed).]

#error-tables(facts.modern)

= What we found on the way

- *The MNIST subset.* The paper calls its images a random choice, but the class counts that it
  prints are those of the first images of the training file.
  #if "mnist" in facts.datasets [Ours are #listed(facts.datasets.mnist.class_sizes.values()).]
- *The stemming.* The paper asks Rainbow for Porter stems, yet its vocabulary has the size that we
  get without them. This run has `stemming:` #repr(config.stemming).
  #if facts.stemming_effect != none and "newsgroups" in facts.datasets [Leaving stems out moves no mean error by more than #facts.stemming_effect points.]
- *A factor 2 in $mu$.* The paper's $beta$ gives $mu = 2 dot 10^4 n slash m$, while its text says
  $10^4 n slash m$.
  #if facts.mu_effect != none [The larger value moves no mean error by more than #facts.mu_effect points.]
- *More labels can hurt PIM.* In effect it inverts $W(B, B)$. A Gaussian of path lengths, or one cut
  to neighbours, is not positive definite, so that block can come near singularity when labelled
  points lie close together. The replication keeps the paper's $mu$; our classifier lowers it there.

= Limits

We compare with the paper's words, not with its curves. A claim that fails here may hold under a
combination of readings, since we vary one at a time. The intervals cover the draw of labels on a
fixed dataset, and percentile intervals from few samples run narrow. Rates fitted over a finite
range of $n$ are evidence of convergence, not proof.

#heading(numbering: none)[References]

#set text(size: 9.5pt)
#set enum(numbering: "[1]")
+ Z. Shi, J. Sun and M. Tian. Harmonic extension. arXiv:1509.06458, 2015.
+ X. Zhu, Z. Ghahramani and J. Lafferty. Semi-supervised learning using Gaussian fields and harmonic functions. ICML, 2003.
+ D. Zhou, O. Bousquet, T. N. Lal, J. Weston and B. Schölkopf. Learning with local and global consistency. NIPS, 2003.
+ Z. Shi, S. Osher and W. Zhu. Weighted nonlocal Laplacian on interpolation from sparse data. Journal of Scientific Computing, 2017.
+ J. Calder, B. Cook, M. Thorpe and D. Slepčev. Poisson learning: graph based semi-supervised learning at very low label rates. ICML, 2020.
