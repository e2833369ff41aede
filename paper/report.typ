// Whatever depends on the run comes from `facts`: see report/facts.py and report/prose.py.
#let facts = json(bytes(sys.inputs.facts))
#let (config, says) = (facts.config, facts.says)
#let (literal, inferred) = facts.readings

#set document(title: "A replication of Harmonic Extension", date: none)
#set page(paper: "a4", margin: (x: 2.3cm, y: 2cm), numbering: "1")
#set text(size: 10.2pt, hyphenate: false)
#set par(justify: true)
#set heading(numbering: "1.1")
#set figure(placement: auto)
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
#let lowest-in-bold(rows) = {
  let lowest(x) = calc.min(100, ..rows.slice(1).map(row => row.at(x)).filter(e => e != "").map(float))
  let mark((x, cell)) = if x > 0 and cell != "" and float(cell) == lowest(x) { strong(cell) } else { cell }
  (rows.first(),) + rows.slice(1).map(row => row.enumerate().map(mark))
}

#align(center)[
  #text(size: 17pt, weight: "bold")[A replication of "Harmonic Extension"]

  Shi, Sun and Tian (2015), tested claim by claim
]

#pad(x: 1cm, text(size: 10pt)[
  *Abstract.* The paper argues that the graph Laplacian method (GLM) extends boundary values badly,
  and that its point integral method (PIM) and volume constraint method (VCM) repair this and beat
  the baseline of local and global consistency (LGC). #says.abstract
])

#if says.notice != "" { block(stroke: 0.6pt, inset: 8pt, width: 100%, says.notice) }

= What we test

We found no code for the paper [1], so we implemented its equations and test what its text asserts.
Each claim is split into conditions, such as one dataset with $k$ labels per class. A condition holds
when every comparison in it is supported: the bootstrap interval of the mean paired difference
(#config.claims.resamples resamples) lies wholly on the claimed side. The intervals of a claim are
Bonferroni-corrected to a joint level of #config.claims.level. A claim is _reproduced_ if all its
conditions hold, _partly_ reproduced if some do, and _not reproduced_ if none does.

#figure(
  ruled((("", "Claim", [Under the #literal reading], [Under the #inferred reading]),) + facts.verdicts, columns: (auto, 1fr, 3.9cm, 3.9cm), align: left),
  caption: [The verdicts, and how many conditions hold. The inferred reading concerns classification alone.],
  placement: none,
)

= Methods

Take $n$ points $X$, of which $m$ form the boundary $B$ and carry values $g$. Let
$w_(i j) = exp(-d_(i j)^2 slash 4t)$, let $D$ hold the row sums of $W$, and put $L = (D - W) slash t$.
GLM [2] solves $L u = 0$ off $B$, with $u = g$ on $B$. PIM solves
$L u + mu W(X, B) u_B = mu W(X, B) g$ at all points; the extra term stands for the flux through the
boundary, which GLM leaves out. VCM is GLM after each point within $r sqrt(t)$ of $B$ has been fixed
at the value of its nearest boundary point. LGC [3] computes $F = (I - alpha S)^(-1) Y$ with
$S = D^(-1 slash 2) W D^(-1 slash 2)$, for weights $exp(-d^2 slash 2 sigma^2)$ and a zero diagonal.

To classify, each class's indicator is extended from the labelled points, and the largest score wins.
We draw the labels #config.trials times for each $k$, alike for every method, and count errors on the
unlabelled points only.
#if facts.datasets.len() > 0 [
  The data are #listed(facts.datasets.values().map(d => d.title + " (" + str(d.points) + " points in " + str(d.dimension) + " dimensions)")).
]
MNIST is due to LeCun, Cortes and Burges, 20 Newsgroups to Lang (version 18828 by Rennie), and the
small digits to Alpaydin and Kaynak.

*The #literal reading.* #says.reference Here $h$ is the mean neighbour distance. PIM has
$mu = #config.pim.mu_scale thin n slash m$. The paper gives VCM no thickness; we use
$r = #config.vcm.radius$, where the kernel's own length is $2 sqrt(t)$. LGC has its own kernel, with
$sigma = #config.lgc.sigma$ and $alpha = #config.lgc.alpha$ on the #config.lgc.distance distance.
#if config.features == "raw" [The paper gives no pixel scale, and LGC sees white as #config.lgc.pixel_scale.]
None of this was registered in advance: we had seen error rates of prototypes before we fixed it.

*The #inferred reading.* #says.inferred The paper states no such setting. We inferred the narrower
kernel without self-loops from the curves in the authors' later manuscript [6]. It was the closest of
17 candidates on the newsgroups, and was then checked once on MNIST. So only MNIST is an
independent test of it.

= Classification

#plot("authors")[Our mean errors beside the authors' own [6]. A distance is the root mean square gap over the label counts.] <authors>

@authors sets our curves beside the authors'. #says.distances
In the published run GLM on MNIST is unexplained. We tried weights on neighbours only, narrower kernels,
a normalised Laplacian and a shifted one; the project's page on the replication gives the distance of each.

#says.their_ranking

*Under the #literal reading* (@figure2). #says.literal_rankings

*Under the #inferred reading.* #says.inferred_rankings

#plot("figure2", width: 94%)[The paper's Figure 2 under the #literal reading: mean error, and one standard deviation over #config.trials draws.] <figure2>

= The boundary in one dimension

#plot("figure1", width: 74%)[The paper's Figure 1, on the first of our samples.] <figure1>

@figure1 shows the paper's example. Over #config.line.samples samples of #config.line.interior_points
interior points we measure the RMS error, and the jump: the step in the error from a boundary point to its
neighbour. Their means are #listed(facts.line.map(((name, error, jump)) => error + " and " + jump + " for " + name.replace("Finite", "finite"))).
For each measure, the claim needs GLM above #config.claims.line_tolerance, a threshold of our
choosing, and each other method below both that and GLM. #says.claim1

The paper names no $t$ for this example. We use #if config.line.t == none [$t = h^2$] else [$t = #config.line.t$].
Our default was chosen to show the effect, after we had seen that $t = h^2$ hides it. #says.line_readings

= Convergence

We extend known harmonic functions from random points: $x$ on the unit interval, $x^2 - y^2$ on the
unit disk, and the stereographic image of that saddle on a spherical cap. A rim has $2 sqrt(n)$ points.
Distances are direct, and weights below $10^(-8)$ are dropped. The theorems promise only that some sequence
$t -> 0$ works. We take $t prop n^(-2 slash (d + 1))$ in dimension $d$, so that ever more points
fall under a kernel. With $t = h^2$ the kernel always covers about as many points; such a case is
shown but not judged. Nor is an unevenly sampled one, since the theorems assume uniform samples. Beside the
paper's methods we show GLM with Voronoi weights, our mesh-free form of its finite elements. It takes a long gap between
the random rim points for an open edge, and so has a few samples with a much larger error.

An error can fall without tending to zero. So we fit both the rate $p$ in $"error" prop n^(-p)$ and
the limit $e$ in $"error" = e + c sqrt(t)$ (@convergence and @rates). A condition holds if $p > 0$ and
$e < #config.claims.limit_tolerance$, both at the sample points and for the paper's interpolation formula at
fresh ones. We set that threshold with the errors in view, and a smaller bias would pass unseen. #says.claim6

#plot("convergence")[Error against the exact solution: mean and range of #config.convergence.samples samples.] <convergence>

#figure(ruled(facts.rates), caption: [For each method, the fitted rate with its uncorrected bootstrap interval, and the limit of the error.]) <rates>

Apart from the methods, the paper bounds the residual of its integral equation by $O(t^(1 slash 4))$
(@residual). Its kernel has mass $4 pi t$ on a surface, and that factor alone would meet the bound, so we
divide by it. #says.residual

#plot("residual", width: 80%)[The residual. Without the boundary term it is what GLM takes to be zero.] <residual>

= Images

The later manuscript [6] adds an experiment on a picture. Each pixel stands for the
$#config.images.patch times #config.images.patch$ patch around it, with
$w(x, y) = exp(-|x - y|^2 slash s(x)^2)$ on the #config.images.n_neighbors nearest patches, and $s(x)$ the
distance to the one of rank #config.images.scale_rank; we count $x$ among them. These weights are not
symmetric, and we solve the systems as stated, with $mu = n slash m$ and no factor $1 slash t$.
The patches come from the complete picture, so this tests the extension and is no method of recovery.
The pictures are not the authors': they are #config.images.size pixels square, from the centres of
scikit-image's #listed(config.images.pictures) (@images).

The authors judge by eye. We compare the peak signal-to-noise ratio (PSNR) on #config.images.masks random masks,
which rewards the kept pixels and does not measure roughness. #says.images #says.claim7

#plot("images", width: 84%)[The image experiment on the first mask, with a close-up of the marked square.] <images>

= Which verdicts depend on the reading

We change one choice of the #literal reading at a time, with #config.sensitivity.trials draws of
#listed(config.sensitivity.labels_per_class) labels per class (@sensitivity and @shifts). Fewer draws leave
more comparisons undecided, so the reference is judged again on the same terms. #says.readings

#plot("sensitivity", width: 86%)[Claim against reading.] <sensitivity>
#plot("sensitivity_errors", width: 72%)[The errors behind those verdicts, at the largest number of labels.] <shifts>

Three details of the paper do not agree with each other. It calls its MNIST images a random choice, but
the class counts that it prints are those of the first images of the training file. It asks Rainbow for
Porter stems, yet its vocabulary has the size that we get without them. #says.stemming Its $beta$ gives
$mu = 2 dot 10^4 n slash m$, while its text says $10^4 n slash m$. #says.mu

More labels can also hurt PIM, which in effect inverts $W(B, B)$. A Gaussian of path lengths, or one cut
to neighbours, is not positive definite, so that block can come near singularity when labelled
points lie close together. The replication keeps the paper's rule for $mu$; our library lowers it there.

= Beside later methods

WNLL [4] gives the labelled points more weight. Poisson learning [5] makes them sources instead of
boundary values, and PoissonMBO then sharpens its result by a graph cut. The nearest label by graph
distance is the floor. @modern sets them beside the paper's methods, on the same draws. #says.modern

#plot("modern", width: 88%)[The paper's methods (solid) and later ones (dashed).] <modern>

#if facts.errors.len() > 0 {
  figure(
    grid(columns: calc.min(facts.errors.len(), 3), gutter: 10pt, ..facts.errors.pairs().map(((title, rows)) => [#text(size: 9.5pt, title) #v(-6pt) #ruled(lowest-in-bold(rows))])),
    caption: [Mean error in % with $k$ labels per class. The lowest of a column is bold.],
    kind: table,
  )
}

#place.flush()

= Limits

The authors' values come from a later manuscript, since we have not seen the plot of the arXiv version.
A reading that matches their curves need not be the one that they ran. The intervals cover the draw
of labels on a fixed dataset, and percentile intervals from few samples run narrow. Rates and limits
fitted over a finite range of $n$ are evidence of convergence, not proof.

#heading(numbering: none)[References]

#set text(size: 9.5pt)
#set enum(numbering: "[1]")
+ Z. Shi, J. Sun and M. Tian. Harmonic extension. arXiv:1509.06458, 2015.
+ X. Zhu, Z. Ghahramani and J. Lafferty. Semi-supervised learning using Gaussian fields and harmonic functions. ICML, 2003.
+ D. Zhou, O. Bousquet, T. N. Lal, J. Weston and B. Schölkopf. Learning with local and global consistency. NIPS, 2003.
+ Z. Shi, S. Osher and W. Zhu. Weighted nonlocal Laplacian on interpolation from sparse data. Journal of Scientific Computing, 2017.
+ J. Calder, B. Cook, M. Thorpe and D. Slepčev. Poisson learning: graph based semi-supervised learning at very low label rates. ICML, 2020.
+ Z. Shi, J. Sun and M. Tian. Harmonic extension on point cloud. Manuscript, May 2017.
