// Whatever depends on the run comes from `facts`, which harmonic_study/report/facts.py gathers.
// A passage that rests on a result stands in a call of `finding`, below.
// Typst swallows a semicolon that directly follows an embedded expression: write \; there.
#let facts = json(bytes(sys.inputs.facts))
#let (config, says, tables) = (facts.config, facts.says, facts.tables)
#let (literal, inferred) = facts.readings

#let title = "[Re] Harmonic Extension"
#set document(title: title, date: none)
#set page(paper: "a4", margin: (x: 2.3cm, y: 2cm), numbering: "1")
#set text(size: 10.2pt, hyphenate: false)
#set par(justify: true)
#set heading(numbering: "1.1")
#set math.equation(numbering: "(1)")
#show heading: set block(above: 1.3em, below: 0.8em)
#show figure: set block(spacing: 1.4em)
#show figure.where(kind: table): set figure.caption(position: top)
#show figure.caption: set text(size: 9.5pt)
#show table: set text(size: 9.2pt)
#show table: set par(justify: false, leading: 0.5em)

// What comes from the run is plain strings, so it gets its typography here.
#show "'": "’"
#show " = ": [~=~]
#show math.equation.where(block: false): box
#show raw.where(block: false): box

#let thousands(count) = str(count).rev().replace(regex("\\d{3}\\B"), digits => digits.text + ",").rev()
#let listed(items) = items.map(str).join(", ", last: " and ")
#let plot(name, caption, width: 100%, placement: auto) = figure(
  image("/figures/" + name + ".pdf", width: width),
  caption: caption,
  placement: placement,
)
#let thin-rule = table.hline(stroke: 0.5pt)
// A table whose first row is its head. Numbers are the default, and stand to the right.
#let ruled(rows, ..options) = table(
  columns: rows.first().len(),
  stroke: none,
  inset: (x: 5pt, y: 3.2pt),
  align: (x, y) => if x == 0 { left } else { right },
  ..options,
  table.hline(), ..rows.first().map(strong), thin-rule, ..rows.slice(1).flatten(), table.hline(),
)
#let worded(rows, columns) = ruled(
  rows,
  columns: columns,
  align: left,
  fill: (x, y) => if y > 0 and calc.even(y) { luma(245) },
)

// A table of the control: three columns name the case, and a rule parts the datasets and readings.
#let by-case(rows, ..above) = if rows.len() == 1 { ruled((("Not run",),)) } else {
  let body = rows.enumerate().slice(1).map(((i, row)) => {
    if row.slice(0, 2) == rows.at(i - 1).slice(0, 2) { ("", "") + row.slice(2) } else { (thin-rule,) + row }
  })
  show table: set text(size: 8.6pt)
  table(
    columns: rows.first().len(),
    stroke: none,
    inset: (x: 4.5pt, y: 2.6pt),
    align: (x, y) => if x < 2 { left } else { right },
    table.hline(), ..above, ..rows.first().map(strong), ..body.flatten(), table.hline(),
  )
}
#let spanning(count, name) = table.cell(colspan: count, align: center, strong(name))
#let verdict(cell) = {
  let (word, ..lines) = cell.split("\n")
  strong(word)
  for line in lines { linebreak() + text(size: 8.3pt, line) }
}

// Each name is that of a check in harmonic_study/report/checks. Its `passage` is a function of the
// check's numbers, and is printed only if the run bears it out. Otherwise the reader is told what
// this run does not show, which is the thesis below.
#let theses = (
  line_repair: [GLM fails on the line, and the other methods do not],
  jump_formula: [the formula predicts GLM's jump, and PIM has none],
  narrow_line: [the effect vanishes with $t = h^2$],
  convergence: [PIM and VCM converge, and leave GLM well behind],
  narrow_disk: [GLM improves too when $t = h^2$],
  uneven_disk: [PIM stalls on an uneven sample],
  residual: [the bound is met],
  images: [PIM beats GLM from as few pixels, and loses to GLM from many],
  repair: [PIM classifies better than GLM on both datasets],
  collapse: [GLM does no better on MNIST than one class for all],
  against_lgc: [PIM beats LGC on the newsgroups and loses to it on MNIST],
  inferred_tie: [PIM and LGC nearly tie on MNIST under the second reading],
  vcm_against_lgc: [LGC mostly beats VCM],
  wide_kernel: [PIM owes most of its lead over GLM to weights between all pairs],
  reversal: [other settings reverse the order of PIM and LGC on both datasets],
  nearest_label: [the nearest label beats PIM at one label per class],
  authors_curves: [the second reading, and not the first, gives all their curves but one],
  authors_ranking: [LGC is ever ahead in their plot for MNIST],
  zhu_weights: [Zhu's weights give their GLM on MNIST and miss their PIM],
  rule_against_pim: [GLM with class mass normalisation beats the paper's PIM],
  rule_for_both: [PIM gains little or nothing on GLM once both have the rule],
  rule_against_poisson: [GLM with the rule is close to Poisson learning on the same weights],
  rule_against_later_graph: [a self-tuned graph beats the first reading's weights on MNIST, and is close to the second's],
  rule_for_the_others: [the rule draws GLM, PIM and VCM together, and changes LGC little],
  rule_against_lgc: [GLM with the rule beats LGC in all settings but one],
  unequal_classes: [the rule harms PIM and LGC on unequal classes, and still helps GLM],
  unequal_ranking: [GLM with the rule can fall behind PIM there],
  few_points: [PIM loses to GLM on few points and wins on many],
  more_labels: [more labels can hurt PIM on the small digits],
  eigenvalues: [PIM's negative eigenvalues go as the points grow in number],
  lowered_mu: [a lower $mu$ cures PIM on few points],
  rule_at_every_size: [the rule does for GLM what the lower $mu$ does for PIM, and fails to cure PIM],
)
#let finding(name, passage) = {
  let (outcome, thesis) = (facts.findings.at(name), theses.at(name))
  if outcome.status == "holds" {
    passage(outcome.numbers)
  } else if outcome.status == "differs" {
    emph[Unlike the published run, this one does not show that #thesis.]
  } else if outcome.status == "not run" {
    emph[This run lacks the experiments to tell whether #thesis.]
  } else {
    emph[This trial is too small to tell whether #thesis.]
  }
}

// In the order in which the text first cites them.
#let sources = (
  paper: [Z. Shi, J. Sun and M. Tian. Harmonic extension. arXiv:1509.06458, 2015.],
  zhu: [X. Zhu, Z. Ghahramani and J. Lafferty. Semi-supervised learning using Gaussian fields and harmonic functions. _ICML_, pages 912--919, 2003.],
  zhou: [D. Zhou, O. Bousquet, T. N. Lal, J. Weston and B. Schölkopf. Learning with local and global consistency. _NIPS_, pages 321--328, 2003.],
  manuscript: [Z. Shi, J. Sun and M. Tian. Harmonic extension on point cloud. Manuscript, May 2017. The file `papers/paper_harmonic.pdf` of the GitHub repository `shizqi/shizqi.github.io`.],
  mnist: [Y. LeCun, C. Cortes and C. J. Burges. The MNIST database of handwritten digits.],
  news: [K. Lang. 20 Newsgroups, in the version 18828 by J. Rennie. #link("http://qwone.com/~jason/20Newsgroups/").],
  draft: [The authors' version of January 2016. The file `papers/paper_harmonic_extension.pdf` of the GitHub repository `shizqi/shizqi.github.io`.],
  poisson: [J. Calder, B. Cook, M. Thorpe and D. Slepčev. Poisson learning: graph based semi-supervised learning at very low label rates. _ICML_, 2020.],
  wnll: [Z. Shi, S. Osher and W. Zhu. Weighted nonlocal Laplacian on interpolation from sparse data. _Journal of Scientific Computing_, 2017.],
)
#let source(key) = "[" + str(sources.keys().position(name => name == key) + 1) + "]"

#align(center)[
  #text(size: 17pt, weight: "bold", title)

  A replication of Shi, Sun and Tian (2015), and the control that it left out \
  The Harmonic Extension contributors
]

#pad(x: 1cm, text(size: 9.8pt)[
  *Abstract.* Shi, Sun and Tian argue that the graph Laplacian method (GLM) extends boundary values
  badly, and that their point integral method (PIM) repairs this and so classifies better. We reimplemented the paper.
  #if config.claims.judge [
    #says.tally We add a control of our own: class mass normalisation, the decision rule of GLM's inventors, which the paper leaves out.
    #finding("rule_against_pim", n => [
      With it, GLM beats the paper's PIM on both datasets, at every number of labels. On MNIST with #n.fewest per class, its error is #n.ours_fewest against
      PIM's #n.pim_fewest, and with #n.most it is #n.ours_most against #n.pim_most.
    ])
    #finding("rule_for_both", n => [Once both methods have the rule, PIM leads by little or nothing, so these experiments do not show that a classifier needs the repair.])
  ] else [This run is a trial of the pipeline. It is too small to judge any claim.]
])

#if says.notice != "" { block(stroke: 0.6pt, inset: 8pt, width: 100%, says.notice) }

= Introduction

Harmonic extension takes values on a few points of a cloud, the boundary, and fills in the rest as smoothly as it can.
With class indicators as the values, it is a classifier. The paper #source("paper") observes that the usual solution, GLM #source("zhu"),
leaves out the flux through the boundary. It offers two repairs, PIM and the volume constraint method (VCM),
and reports that both classify better than GLM and than local and global consistency (LGC) #source("zhou").
#if config.claims.judge [We asked four questions.

  + *Does GLM fail, and does PIM repair it?* (@boundary)
    #finding("line_repair", n => [Yes, if the kernel of the weights is wide.])
    #finding("jump_formula", n => [
      A known value reaches the cloud only through one point's weights, which act as a resistance. So GLM's solution jumps there, by an amount that
      we can predict. PIM is GLM with that resistance, one over the point's degree, taken out.
    ])
  + *Does PIM beat the paper's baseline?* (@classification)
    #finding("against_lgc", n => [
      On one of its two datasets. Where the paper has PIM best, our #literal reading has it ahead of LGC on the newsgroups, but #n.behind percentage points behind on MNIST.
    ])
  + *Does a classifier need the repair?* (@control)
    #finding("rule_against_pim", n => [
      Not on these data (@control-figure). GLM's scores are a constant for each class plus a small, informative ripple.
      The paper takes the largest score, so the constants decide. Dividing each class's scores by their sum levels the constants, and lets the ripple decide.
    ])
    #finding("unequal_classes", n => [That rule assumes the class sizes, and can harm PIM and LGC where it has them wrong.])
  + *When does PIM fail?* (@breakdown)
    #finding("few_points", n => [
      When labels crowd each other. On #n.fewest images of MNIST its error is #n.pim_fewest, and GLM's #n.glm_fewest.
    ])
    #finding("eigenvalues", n => [Too much is then taken out, and its system is no longer positive definite.])
]

#plot("control", placement: none)[
  Our control: mean error over #config.trials draws of the labels, on a logarithmic axis. The paper compares the two dashed curves.
  The solid ones are the same solutions under class mass normalisation. Poisson learning is a later method. The paper leaves its weights open, so we run its
  literal text, and a reading inferred from the authors' own curves.
] <control-figure>

= Methods

We found no code for the paper, so we implemented its equations and turned its assertions into the claims of
@verdicts. A later manuscript by the same authors #source("manuscript") supplies the claim on images, and a plot from which
we could read their mean errors. Our control enters none of the verdicts.

#figure(
  worded(
    (tables.verdicts.first(),) + tables.verdicts.slice(1).map(row => {
      let (claim, statement, ..cells) = row
      if claim == "1" and config.line.t != none {
        cells.at(0) += "\nDefault t chosen to show the effect"
      }
      (claim, statement) + cells.map(verdict)
    }),
    (auto, 1fr, 5.5cm, 3.7cm),
  ),
  caption: [The verdicts, and how their conditions fared (@judging). The two readings (@readings) differ in classification alone. FEM is the finite element method.],
) <verdicts>

== The four methods

Take $n$ points $X$, of which $m$ form the boundary $B$ and carry values $g$. Two points at the distance $delta_(i j)$ have the weight
$w_(i j) = exp(-delta_(i j)^2 slash 4t)$. The degrees $d_i = sum_j w_(i j)$ form the diagonal matrix $D$, and $L = (D - W) slash t$.
GLM solves $L u = 0$ off $B$, with $u = g$ on $B$. PIM solves
$ L u + mu W(X, B) u_B = mu W(X, B) g $ <pim>
at all points, where the terms in $mu$ stand for the flux through the boundary. VCM is GLM after each point
within $r sqrt(t)$ of $B$ has been fixed at the value of its nearest boundary point. LGC computes
$F = (I - alpha S)^(-1) Y$ from the class indicators $Y$, with $S = D^(-1 slash 2) W D^(-1 slash 2)$. It has its
own weights $exp(-delta_(i j)^2 slash 2 sigma^2)$, with a zero diagonal.

To classify, the paper extends each class's indicator from $k$ labelled points per class, and the largest score wins.
We draw the labels #config.trials times for each $k$, and give every method the same draws. The paper's datasets are MNIST #source("mnist"), under the Euclidean
distance, and the four `rec` groups of 20 Newsgroups #source("news"), under the distance $1 - cos$. Any other
dataset is our addition, and enters no verdict\; the small digits are Alpaydin and Kaynak's. #says.data

== Two readings of the paper <readings>

The paper measures distance along a graph of nearest neighbours, but does not say which pairs of points then have a weight.
The _literal_ reading follows the text as closely as we can: every pair has one, and $t = h^2$, where $h$ is the mean distance
to a neighbour. It was not registered in advance, for we had seen error rates of prototypes before we fixed it.
The _inferred_ reading, a narrower kernel without self-loops, is not in the paper. We chose it as the closest of
17 candidates to the authors' curves on the newsgroups, and then checked it once on MNIST.
@choices gives the settings of this run, and all else that we had to decide.

== How a claim is judged <judging>

Each claim is split into conditions, such as one dataset with $k$ labels per class, and each condition into
comparisons. For a comparison we take the percentile bootstrap interval of the mean paired difference, from
#thousands(config.claims.resamples) resamples. The intervals of a claim are Bonferroni-corrected to a joint level of
#config.claims.level. A condition holds if all its intervals lie wholly on the claimed side.
#if config.claims.judge [It is contradicted if one lies wholly on the other side, and otherwise undecided.]
A claim is _reproduced_ if all its conditions hold, _partly_ if some do, and _not reproduced_ if none does.
Differences of errors are in percentage points, or points for short.

= The boundary <boundary>

== Why GLM jumps (claim 1)

The paper's example fixes the values 0, 1 and 0 at the ends and the middle of $[0, 2]$, so that the harmonic function is a tent
(@figure1). The paper says that GLM jumps at these three points, but not by how much. A rough argument does.

Read each weight as the conductance of a wire and $u$ as a voltage, with $rho$ points per unit length. At an end, current enters
through the wires of _one_ point, which add up to $rho sqrt(pi t)$. It then flows along the line through the wires between _all pairs_,
and a unit length conducts $2 rho^2 t sqrt(pi t)$. So the contact resists as much as a piece of line of length $ell = 2 rho t$.
Each side of the tent is a unit length between two such contacts, and each contact takes its share of the voltage:
$ "jump" approx ell / (1 + 2 ell), quad ell = 2 rho t. $ <jump>
At a fixed $t$, more points make GLM worse. The jump tends to one half, where the solution is a constant with three spikes.

#finding("jump_formula", n => [
  The formula has no fitted constant, and it holds up (@line). It predicts #n.predicted for our example, where we measure #n.measured, and
  it is within #n.gap for every $t$ that we tried. PIM's jump is at most #n.pim.
])
The paper gives no $t$ for this example, and we chose our default to show the effect.
#finding("narrow_line", n => [
  That matters. With $t = h^2$, the paper's rule for its classifiers, $ell$ is small, GLM's jump is only #n.jump, and claim 1 is not reproduced.
  GLM's trouble is a wide kernel, and PIM's merit is that it can use one.
])

#plot("figure1", width: 70%)[The paper's Figure 1, on the first of our samples of #config.line.interior_points interior points.] <figure1>

#figure(
  table(
    columns: tables.line.first().len(),
    stroke: none,
    inset: (x: 4pt, y: 3pt),
    align: (x, y) => if x in (0, 9) { left } else { right },
    table.hline(), ..(1, 5, 9).map(x => table.vline(x: x, stroke: 0.4pt)),
    [], spanning(4)[Jump], spanning(4)[Root mean square error], [],
    ..tables.line.first().map(strong), thin-rule,
    ..tables.line.slice(1).map(row => row.slice(0, -1) + (text(size: 8.3pt, row.last().replace("\n", ": ")),)).flatten(),
    table.hline(),
  ),
  caption: [
    The 1-D example: means over #config.line.samples samples. The jump is the step in the error from a boundary point to its neighbour, and the formula is @jump
    (with the expected $h$, where $t = h^2$). For each measure, the claim needs GLM above #config.claims.line_tolerance, a threshold of our choosing, and each other method below both that and GLM.
  ],
  placement: auto,
) <line>

== What PIM changes <algebra>

PIM looks like a different method, but it differs from GLM in $m$ numbers. Let $G$ be the pseudo-inverse of $D - W$ on a connected graph. GLM says that
$(D - W) u = s$, with sources $s$ that vanish off $B$ and sum to zero. So $u = G(X, B) s + a$ for a constant $a$.
In PIM, put $z = t mu (g - u)$ on $B$ and $z = 0$ elsewhere. Then @pim reads $(D - W) u = W z$, so $v = u + z$ satisfies
$(D - W) v = D z$. That is GLM's equation again, with the sources $s = D z$, and off $B$ we have $u = v$. Only the condition on $B$ differs:
$ "GLM:" quad G(B, B) s + a = g, wide "PIM:" quad (G(B, B) - (1 - 1 / (t mu)) D_B^(-1)) s + a = g. $ <systems>
The paper's $mu$ is huge, so _PIM is GLM with $1 slash d_b$ taken off the diagonal_. This is the resistance of a boundary point's own wires, the
contact that made the jump. The form explains why a self-loop matters to PIM alone: it cancels in $D - W$, but counts in $d_b$. It also makes
the study affordable, since one inverse serves every draw of the labels.

== Convergence (claim 6)

The paper states its theorems of convergence without an experiment, so we extend known harmonic functions from random points on an interval, a disk and a
spherical cap (@convergence, with the details in @fits). The theorems promise only that some sequence
$t -> 0$ works. We take $t prop n^(-2 slash (nu + 1))$ in dimension $nu$, so that ever more points fall under a kernel.
#finding("convergence", n => [
  PIM and VCM then converge, and at #n.n points GLM's error is #n.ratios times PIM's. On the interval this $t$ keeps $ell$ fixed,
  so @jump says that GLM's jump never closes.
])

#finding("narrow_disk", n => [
  GLM is not bound to fail, however. On the disk with $t = h^2$, its error falls from #n.first to #n.last.
])
#finding("uneven_disk", n => [
  Nor is PIM bound to succeed. On an unevenly sampled disk, which the theorems exclude, its error is #n.first at #n.fewest points and
  #n.last at #n.most, because the boundary term does not correct for density.
])

#plot("convergence", width: 90%)[Error against the exact solution: mean and range of #config.convergence.samples samples. "Voronoi" is GLM with our mesh-free form of finite element weights.] <convergence>

== Images (claim 7)

The later manuscript extends grey values from a few pixels, over a graph of patches, and judges the result by eye. We judge by the peak
signal-to-noise ratio (PSNR), on other pictures (@pictures).
#finding("images", n => [
  From #n.few of the pixels, PIM beats GLM on every picture, by #n.gain dB. It does not beat GLM from #n.many of the pixels, which is #n.loss dB better.
])
The comparison with GLM from many pixels is harder on PIM than the authors' own. They say that GLM is still _rougher_
there, whereas PSNR rewards every kept pixel and does not measure roughness.

= The paper's classifiers (claims 2 to 5) <classification>

A few labels among thousands of points, with weights between all pairs, are an extreme case of the line. @figure2 is our version of the paper's Figure 2.
#finding("collapse", n => [
  On MNIST, GLM's error is #n.errors% whatever the number of labels, which is as bad as giving every image the same digit.
])
#finding("repair", n => [
  PIM beats GLM at every $k$ on both datasets. At $k = #n.k$, it lowers the error from #n.mnist_glm to #n.mnist_pim on MNIST, and from #n.newsgroups_glm to
  #n.newsgroups_pim on the newsgroups.
])
#finding("wide_kernel", n => [
  Most of that lead is owed to the wide kernel. In the sensitivity study (@variants), keeping the weights to neighbours cuts it at $k = #n.k$ from #n.mnist_dense to #n.mnist_sparse points
  on MNIST, and from #n.newsgroups_dense to #n.newsgroups_sparse on the newsgroups.
])

#plot("figure2", width: 84%)[The paper's Figure 2 under the #literal reading: mean error, and one standard deviation over #config.trials draws.] <figure2>

The harder test is LGC.
#finding("against_lgc", n => [
  On the newsgroups PIM is #n.ahead points ahead of it where the paper has PIM best. On MNIST it is #n.behind points behind, which contradicts claim 2.
])
#finding("vcm_against_lgc", n => [
  VCM loses to LGC in #n.lost of the #n.cases conditions of claim 5\; but the paper gives no thickness for VCM's boundary, so this rests on ours.
])
#if config.claims.judge [@upsets lists every comparison that does not come out as the paper says.]

Did we misread the paper? @authors sets our curves beside those of the manuscript. The authors' version of January 2016 #source("draft") has the same six curves, as its Figure 3.
#finding("authors_curves", n => [
  The #literal reading comes within #n.close points of their LGC, and of no other curve. The #inferred reading comes that near to five of the six.
  Two of those chose it, and two are LGC, whose kernel it does not change. So the evidence for it is PIM on MNIST, #n.pim points from theirs.
  It misses their GLM on MNIST by #n.glm points, and @search looks for the cause.
])
#finding("inferred_tie", n => [
  The #inferred reading does not rescue claim 2: it brings PIM within #n.gap points of LGC, but never measurably ahead.
])
#finding("authors_ranking", n => [
  The authors' own plot shows a tie on MNIST. Above five labels per class, their PIM and LGC differ by at most #n.gap points, and LGC is the lower at $k =$ #n.behind.
])

#plot("authors", width: 94%)[Our mean errors beside the authors' own #source("manuscript"). A distance is the root mean square gap over the numbers of labels.] <authors>

#finding("reversal", n => [
  The order of PIM and LGC belongs to the settings as much as to the methods. Give each its best variant of the sensitivity study, and at $k = #n.k$ the order reverses on both datasets.
  On MNIST, PIM then has #n.mnist_pim (#n.mnist_pim_variant) against LGC's #n.mnist_lgc. On the newsgroups, LGC has #n.newsgroups_lgc (#n.newsgroups_lgc_variant) against PIM's #n.newsgroups_pim.
  These variants are picked by their test error, so they show how fragile the ranking is, and recommend no setting.
])

= Our control: class mass normalisation <control>

== The rule, and why it should work

Zhu, Ghahramani and Lafferty #source("zhu"), whose method GLM is, report that the largest score is a poor decision. They give an unlabelled point $i$ the class $c$ with the largest
$ q_c u^c_i slash M_c, quad M_c = sum_(j in.not B) u^c_j, $ <rule>
where $u^c$ extends the indicator of class $c$, and $M_c$ is its _mass_. The paper compares PIM with GLM without this rule. We apply it to all four methods, and
score each solution under both decisions. The prior $q_c$ is the class's number of labels plus one, so no hidden label is used and nothing is tuned.
Two details are ours. A negative score, which PIM can give, adds nothing to the mass, and stays negative. And each row of LGC's scores is first scaled to sum to 1, which
leaves its largest score where it is, and gives every point the same weight in the masses.

@systems shows what the rule does. Under a wide kernel the contacts dominate, so $G(B, B) approx D_B^(-1)$ and GLM's sources are $s_b approx d_b (g_b - a)$.
They sum to zero, so the constant $a_c$ of a class is its share of the labels' total degree. The rest of $u^c$ is a small ripple. The largest score therefore goes,
almost everywhere, to the class whose labels happen to be best connected. But the mass is nearly $n a_c$, and
$ u^c_i slash a_c approx 1 + (sum_(b in B) d_b) (overline(G)_(i c) - overline(G)_i), $ <ripple>
where $overline(G)_(i c)$ is the mean of $G_(i b)$ over the labels of class $c$, weighted by degree, and $overline(G)_i$ is that over all labels. With equal priors, only
$overline(G)_(i c)$ depends on the class. The constants have gone, and the ripple decides. Poisson learning #source("poisson"), a later method that treats the labels as sources,
ranks the classes by nearly the same quantity: it takes the plain mean, and centres it differently.

== The result

#finding("rule_against_pim", n => [
  GLM with the rule beats the paper's PIM in all #n.cases cases: on both datasets, in both readings, and at every $k$ (@control-figure and @control-errors).
  Its lead is #n.leads points, and every paired interval excludes zero (@leads). On MNIST with #n.fewest per class, in the #literal reading, the rule takes
  GLM's error from #n.glm_fewest to #n.ours_fewest, where PIM's repair takes it to #n.pim_fewest.
])

A fair comparison gives PIM the rule too.
#finding("rule_for_both", n => [
  PIM then leads by little or nothing. GLM's lead ranges from #n.leads points: it is measurably ahead in #n.ahead of the #n.cases cases, and PIM in #n.behind.
])
#finding("rule_for_the_others", n => [
  VCM also gains from the rule, by #n.vcm points, after which GLM's lead over it is #n.over_vcm.
  LGC, whose scores have no constant to remove, moves by at most #n.lgc. So most of what separates GLM, PIM and VCM in @figure2 is the decision.
])

#finding("rule_against_poisson", n => [
  @ripple predicts that GLM with the rule behaves like Poisson learning, and it does: on the same weights, their mean errors differ by at most #n.gap points.
])
#finding("rule_against_later_graph", n => [
  The rule cannot mend the weights, however. On the sparse, self-tuned graph that is usual today, Poisson learning is #n.behind points better on MNIST than GLM with the rule in the #literal reading.
  The narrower kernel of the #inferred reading closes that gap to #n.gap points at most, on both datasets.
])
#finding("rule_against_lgc", n => [
  Against LGC, GLM with the rule wins everywhere but on MNIST in the #literal reading. There it is behind at #n.behind of the #n.cases values of $k$, by up to #n.loss points.
])

#figure(
  by-case(tables.control, [], [], [], ..("GLM", "PIM", "VCM", "LGC").map(name => spanning(2, name))),
  caption: [Our control: mean error in %, under the largest score (max) and under class mass normalisation (mass).],
  placement: auto,
) <control-errors>

#figure(
  by-case(tables.leads),
  caption: [
    The lead of GLM with the rule over each rival, in points, on the same draws. A positive lead favours GLM. The intervals against one rival are corrected together,
    over all its cases, to a joint level of #config.claims.level. The tables `controls_summary` and `controls_comparisons` have every $k$.
  ],
  placement: auto,
) <leads>

== Where the rule harms

With $k$ labels for every class the priors are equal, which suits the paper's datasets, whose classes are about equal too. To take that advantage away, we thin
the classes in equal ratios until the last keeps 1/#config.control.unequal.imbalance of its points, and still label $k$ of each (@unequal and @unequal-gains).
The priors are now wrong, and the rule pushes the classes towards equal sizes.
#finding("unequal_classes", n => [
  On #n.datasets, it harms LGC in every case, by #n.lgc points, and PIM in #n.behind of #n.cases, by up to #n.pim. GLM still gains #n.glm points, since a wrong prior costs it less than its constants did.
])
#finding("unequal_ranking", n => [
  But GLM with the rule no longer always beats the paper's PIM: its mean lead ranges from #n.leads points.
])
Thinning also leaves fewer points, which matters to PIM for a reason that we come to next.

#plot("unequal", width: 92%)[Mean error on classes of unequal sizes, with equally many labels for each.] <unequal>


= Where PIM breaks down <breakdown>

Taking $1 slash d_b$ off the diagonal is safe if $W$ is positive definite, as a Gaussian of the direct distance is. PIM's matrix in @systems is then positive definite too, on sources
that sum to zero. A Gaussian of the distance along a graph, which the paper's experiments use, has no such guarantee. Where labels lie close together the subtraction
can overshoot, eigenvalues pass through zero, and those near zero amplify noise. To test this we keep the number of labels and take points away (@sizes).

#finding("few_points", n => [
  The paper's ranking then reverses. With #n.labels per class among the first #n.fewest images of MNIST, PIM's error is #n.pim_fewest and GLM's #n.glm_fewest.
  Among #n.most they are #n.pim_most and #n.glm_most.
])
#finding("eigenvalues", n => [
  PIM's error falls together with the mean number of its negative eigenvalues, which goes from #n.first to #n.last.
])
#finding("more_labels", n => [
  More labels can have the same effect as fewer points: on the small digits, PIM's error rises from #n.least at $k = #n.best$ to #n.last at $k = #n.most$.
])

If negative eigenvalues are the cause, then taking less off the diagonal should be a cure. By @systems a smaller $mu$ does so. Our library lowers $mu$ at each label that has much weight to other labels,
by a criterion that reads the weights alone.
#finding("lowered_mu", n => [
  PIM's error on #n.fewest images then drops to #n.pim_fewest, and at every size it beats both GLM and the paper's PIM.
])
#finding("rule_at_every_size", n => [
  Class mass normalisation is no cure for PIM, whose error there stays at #n.pim_fewest: the fault is in the scores, and not in the decision.
  But GLM with the rule needs no cure, and stays within #n.gap points of PIM with the lowered $mu$ throughout.
])

#plot("breakdown", width: 92%)[
  The first $n$ points of the dataset, under the #literal reading. Left: mean error. Right: the negative eigenvalues of PIM's matrix in @systems, on sources that sum to zero, as mean and range over the draws.
] <sizes>

= Conclusion

#if config.claims.judge [
  #finding("convergence", n => [
    Our tests bear out the paper's numerical analysis. GLM drops a boundary term, and PIM and VCM, which account for it, converge.
  ])
  #finding("repair", n => [The large gain of PIM over GLM in classification is real too.])
  #finding("rule_against_pim", n => [
    But that gain is over a GLM that lacks its own authors' decision rule, and the rule gains more, at the price of one sum for each class.
    A comparison of graph-based classifiers at few labels should include it.
  ])
  #finding("lowered_mu", n => [Whoever uses PIM on weights that need not be positive definite should lower $mu$ where the labels crowd.])
] else [This run is a trial of the pipeline, and supports no conclusion.]

These limits apply.

- The published control covers the paper's two datasets, with equally many labels for each class, and one way of making the classes unequal. It says nothing of the extension of real values, where there is no decision to change.
- The authors' values come from the later manuscript, read from its plot to about 0.1 point. We have not seen the plots of
  the arXiv version, and have not asked the authors. A reading that matches their curves need not be the one that they ran.
- The intervals cover the draw of the labels on a fixed dataset, and not the choice of the dataset. Percentile intervals
  from few samples run narrow, which matters most for convergence and for the images.
- The split into claims and conditions is ours, and so are the thresholds. The conditions of a claim share their data, so their count is no measure of its strength.
- The sensitivity study changes one choice at a time, and says nothing of changes made together. Its default changes leave LGC's $alpha$ alone, so LGC may do better than it shows.
- Rates and limits fitted over a finite range of $n$ are evidence of convergence, not proof.

#heading(numbering: none)[Code and data]

A Snakemake workflow makes every table and figure of this report, and fills in the numbers of its text. Each passage that rests on a result is
printed only if a check of the run's tables bears it out. In the project's repository,
`./run` repeats the study, `./run verify` compares its tables with the published ones, `./run glm_readings` repeats
@glm-readings, and `./run redraw` rebuilds this report from the published tables. The manifests in `results/published` record the settings, the
checksums of the data and the versions of the software.

#heading(numbering: none)[References]

#[
  #set text(size: 9.5pt)
  #set par(justify: false)
  #enum(numbering: "[1]", ..sources.values())
]

// In the appendices, each table and figure stays under its heading.
#counter(heading).update(0)
#set heading(numbering: "A.1", supplement: [Appendix])
#let plot = plot.with(placement: none)

= Settings and departures <choices>

#figure(worded(tables.settings, (auto, 1fr, 1fr, 1fr)), caption: [The settings of the classification experiments.]) <settings>

#figure(worded(tables.departures, (auto, 1fr, 1fr)), caption: [Where the paper is silent or inconsistent, and where we depart from it.]) <departures>

= The comparisons, and their sensitivity <variants>

#if config.claims.judge [
  #figure(
    if tables.upsets.len() > 1 { worded(tables.upsets, 5) } else { ruled((("None among those that were run",),)) },
    caption: [The comparisons of claims 2 to 5 that do not come out as the paper says.],
  ) <upsets>
]

The sensitivity study changes one choice of the #literal reading at a time, with #config.sensitivity.trials draws of
#listed(config.sensitivity.labels_per_class) labels per class (@sensitivity and @shifts). Fewer draws leave
more comparisons undecided, so the unchanged reading is judged again on the same terms, as the reference.

#plot("sensitivity", width: 80%)[Claims 2 to 5 under each single change.] <sensitivity>
#plot("sensitivity_errors", width: 76%)[The errors behind @sensitivity, at the largest number of labels.] <shifts>

= The rule on unequal classes

#figure(
  by-case(tables.unequal),
  caption: [What the rule gains each method on unequal classes, in points, with intervals that are corrected together. A negative gain is harm.],
) <unequal-gains>

= The authors' GLM on MNIST <search>

In the published run, neither reading gives this curve, so we tried the further readings of @glm-readings. All are guesses
inferred from that curve, and the paper states none of them. A shift adds a share of the mean degree to the diagonal of $D - W$.
Zhu's weights are those of the paper that introduced GLM #source("zhu"). For digits (its Section 7, on other images than MNIST) they are $exp(-delta_(i j)^2 slash 380^2)$ between all pairs,
by direct distance on pixels up to 255. For text (its equation 16) they are $exp(-(1 - cos) slash 0.03)$ between neighbours.

#finding("zhu_weights", n => [
  Zhu's weights for digits give the curve to #n.glm points, with nothing fitted. But they are the best of #n.readings readings, and a match found by search is no confirmation.
  On the same weights PIM is at best #n.pim points from the authors'. So if they ran GLM on these weights, their plot for MNIST compares GLM and PIM on different ones.
])

#figure(
  ruled(tables.glm_readings),
  caption: [
    Distance from the authors' curves in points, on MNIST but for the last column. The inferred reading is "all pairs, t = h²/4". A blank was not run.
    These are published values, whatever this run's settings.
  ],
) <glm-readings>

= Convergence in detail <fits>

The functions are $x$ on the unit interval, $x^2 - y^2$ on the unit disk, and the stereographic image of that saddle on a spherical cap. A rim has $2 sqrt(n)$ points.
Distances are direct, and weights below $10^(-8)$ are dropped. With $t = h^2$ the kernel always covers about as many points, and such a case is
shown but not judged. Nor is an unevenly sampled one, since the theorems assume uniform samples.

An error can fall without tending to zero. So we fit both the rate $p$ in $"error" prop n^(-p)$ and
the limit $e$ in $"error" = e + c sqrt(t)$ (@rates). A condition holds if $p > 0$ and
$e < #config.claims.limit_tolerance$, both at the sample points and for the paper's interpolation formula at
fresh ones. We set that threshold with the errors in view, and a smaller bias would pass unseen. The Voronoi weights enter no verdict, and they
have an advantage: we developed them on surfaces like these, whereas we did not optimise $t$ for the paper's methods.

#figure(
  ruled(if tables.rates.len() > 1 { tables.rates } else { (("Not run",),) }),
  caption: [The fitted rate $p$, with half the width of its uncorrected bootstrap interval, and the limit $e$. A star marks a case that is not judged.],
) <rates>

Apart from the methods, the paper bounds the residual of its integral equation by $O(t^(1 slash 4))$
(@residual). Its kernel has mass $4 pi t$ on a surface, and that factor alone would meet the bound, so we divide by it.
#finding("residual", n => [
  Between the two smallest $t$, quadrature gives the exponent #n.exponents. It reaches 1/4 only in the limit, so we ask that it exceed #n.least, and the bound is met.
])

#plot("residual", width: 72%)[The residual. Without the boundary term it is what GLM takes to be zero.] <residual>

= The image experiment <pictures>

Each pixel stands for the $#config.images.patch times #config.images.patch$ patch around it. The weights are
$exp(-abs(x - y)^2 slash s(x)^2)$ on the #config.images.n_neighbors patches $y$ nearest to $x$, counting $x$ itself, and $s(x)$ is the
distance to the one of rank #config.images.scale_rank. They are not
symmetric, and we solve the systems as stated, with $mu = n slash m$ and no factor $1 slash t$.
The patches come from the complete picture, so this tests the extension and is no method of recovery.
Our pictures are the central $#config.images.size times #config.images.size$ pixels of
scikit-image's #listed(config.images.pictures) (@images), each under #config.images.masks random masks.
#if facts.unreachable > 0 [A pixel with no path to a kept one gets the mean value, and a mask leaves up to #thousands(facts.unreachable) of these.]

#plot("images", width: 72%)[The image experiment on the first mask, with a close-up of the marked square.] <images>

= Beside later methods <later>

The weighted nonlocal Laplacian (WNLL) #source("wnll") gives the labelled points more weight. PoissonMBO #source("poisson") sharpens the result of Poisson learning by a graph cut.
It is designed to be given the class sizes, and is not at its best without them. The plainest baseline takes the nearest label along the graph.
@modern and @errors set our implementations of these beside the paper's methods, on the same draws. Each group has its own settings
(@settings), so a gap between the groups need not be due to the method.
#finding("nearest_label", n => [
  With one label per class, even the nearest label beats the paper's PIM, by #n.mnist points on MNIST and #n.newsgroups on the newsgroups.
])

#plot("modern", width: 88%)[The paper's methods under the #literal reading (solid), and later ones (dashed).] <modern>

#let (datasets, labels, groups) = (facts.errors.datasets, facts.errors.labels, facts.errors.groups)
#figure(
  table(
    columns: (auto,) + (1fr,) * datasets.len() * labels.len(),
    stroke: none,
    inset: (x: 6pt, y: 3pt),
    align: (x, y) => if x == 0 { left } else { right },
    table.hline(),
    ..range(datasets.len()).map(i => table.vline(x: 1 + i * labels.len(), stroke: 0.4pt)),
    if datasets == () [Not run] else [],
    ..datasets.map(name => table.cell(colspan: labels.len(), align: center, strong(name))),
    [], ..datasets.map(name => labels.map(count => $k = #count$)).flatten(),
    ..groups.map(rows => (thin-rule, rows)).flatten(),
    table.hline(),
  ),
  caption: [Mean error in %: the paper's methods under the #literal reading, and below them the later ones.],
) <errors>
