// The report of the reference config. Its numbers come from harmonic_study/report/argument.py,
// which also stops the build if the results contradict the text.
// Typst swallows a semicolon that directly follows an embedded expression: write \; there.
#import "exhibits.typ": *
#let n = facts.numbers

#let fixed(value, digits) = {
  let (whole, ..rest) = str(calc.round(value, digits: digits)).split(".")
  let decimals = rest.at(0, default: "")
  whole + "." + decimals + "0" * (digits - decimals.len())
}
#let percent(share) = fixed(100 * share, 1) + "%"
#let pp(share) = fixed(100 * share, 1) + " pp"
#let least(values) = calc.min(..values)
#let most(values) = calc.max(..values)
#let widest(values) = most(values.map(calc.abs))
// The rows of a table that have the `wanted` values, and the margins of those.
#let rows-with(rows, ..wanted) = rows.filter(row => wanted.named().pairs().all(((key, value)) => row.at(key) == value))
#let margins(rows, ..wanted) = rows-with(rows, ..wanted).map(row => row.margin)
// A mean error at k labels per class, from the errors at each k.
#let at(errors, k) = percent(errors.at(str(k)))

#let (literal, inferred) = (n.control.mnist.literal, n.control.mnist.inferred)

// In the order in which the text first cites them.
#let sources = (
  paper: [Z. Shi, J. Sun and M. Tian. Harmonic extension. arXiv:1509.06458, 2015.],
  zhu: [X. Zhu, Z. Ghahramani and J. Lafferty. Semi-supervised learning using Gaussian fields and harmonic functions. _ICML_, pages 912--919, 2003.],
  zhou: [D. Zhou, O. Bousquet, T. N. Lal, J. Weston and B. Schölkopf. Learning with local and global consistency. _NIPS_, pages 321--328, 2003.],
  nadler: [B. Nadler, N. Srebro and X. Zhou. Statistical analysis of semi-supervised learning: the limit of infinite unlabelled data. _NIPS_, 2009.],
  rates: [J. Calder, D. Slepčev and M. Thorpe. Rates of convergence for Laplacian semi-supervised learning with low labeling rates. arXiv:2006.02765, 2020.],
  graphlearning: [J. Calder. GraphLearning, a Python package. The option `mean_shift` of `ssl.laplace`, in the GitHub repository `jwcalder/GraphLearning`.],
  poisson: [J. Calder, B. Cook, M. Thorpe and D. Slepčev. Poisson learning: graph based semi-supervised learning at very low label rates. _ICML_, pages 1306--1316, 2020.],
  wnll: [Z. Shi, S. Osher and W. Zhu. Weighted nonlocal Laplacian on interpolation from sparse data. _Journal of Scientific Computing_, 2017.],
  journal: [Z. Shi, J. Sun and M. Tian. Harmonic extension on the point cloud. _Multiscale Modeling and Simulation_, 2018. doi:10.1137/16M1098747.],
  manuscript: [Z. Shi, J. Sun and M. Tian. Harmonic extension on point cloud. Manuscript, May 2017. The file `papers/paper_harmonic.pdf` of the GitHub repository `shizqi/shizqi.github.io`.],
  mnist: [Y. LeCun, C. Cortes and C. J. Burges. The MNIST database of handwritten digits.],
  news: [K. Lang. 20 Newsgroups, in the version 18828 by J. Rennie. #link("http://qwone.com/~jason/20Newsgroups/").],
  draft: [The authors' version of January 2016. The file `papers/paper_harmonic_extension.pdf` of the GitHub repository `shizqi/shizqi.github.io`.],
)
#let source(key) = "[" + str(sources.keys().position(name => name == key) + 1) + "]"

#show: article.with[A replication of Shi, Sun and Tian (2015), and the control that it left out]

#pad(x: 1cm, text(size: 9.8pt)[
  *Abstract.* Shi, Sun and Tian argue that the graph Laplacian method (GLM) extends boundary values badly, and that their point integral
  method (PIM) repairs this and so classifies better. We reimplemented the paper. Under a literal reading of its text, four of seven claims are reproduced, two hold in part, and one is not reproduced.
  We add a control that the paper leaves out: class mass normalisation, the decision rule of GLM's inventors. With it, GLM beats our PIM on both datasets, in that reading and in one inferred from the authors' curves.
  On MNIST with ten labels per class, GLM with the rule has an error of #at(literal.glm.mass, 10) in the literal reading, against PIM's #at(literal.pim.argmax, 10).
  But the authors plot #at(n.authors.mnist.pim, 10) for PIM, which is lower than either. In the inferred reading, GLM with the rule has #at(inferred.glm.mass, 10) and PIM #at(inferred.pim.argmax, 10).
  #if n.knn != none [With weights between neighbours only, the two have #at(n.knn.errors.mnist.glm.mass, 10) and #at(n.knn.errors.mnist.pim.argmax, 10).]
  PIM leads by little or nothing once it has the rule too, so these experiments do not show that a classifier needs the repair.
])

= Introduction

Harmonic extension takes values on a few points of a cloud, the boundary, and fills in the rest as smoothly as it can.
With class indicators as the values, it is a classifier. The paper #source("paper") observes that the usual solution, GLM #source("zhu"),
leaves out the flux through the boundary. It offers two repairs, PIM and the volume constraint method (VCM),
and reports that both classify better than GLM and than local and global consistency (LGC) #source("zhou").
The paper leaves its weights open, so we run a literal reading of its text, and one inferred from the authors' own curves. We asked four questions.

+ *Does GLM fail, and does PIM repair it?* (@boundary) Yes, if the kernel of the weights is wide.
  A known value reaches the cloud only through one point's weights, which act as a resistance. So GLM's solution jumps there, by an amount that
  we can predict. PIM is GLM with that resistance, one over the point's degree, taken out.
+ *Does PIM beat the paper's baseline?* (@classification)
  On one of its two datasets. Where the paper has PIM best, our literal reading has it ahead of LGC on the newsgroups, but behind on MNIST.
+ *Does a classifier need the repair?* (@control)
  Not on these data (@control-figure). GLM's scores are a constant for each class plus a small, informative ripple.
  The paper takes the largest score, so the constants decide. Dividing each class's scores by their sum levels the constants, and lets the ripple decide.
  That rule assumes the class sizes, and can harm PIM and LGC where it has them wrong.
+ *When does PIM fail?* (@breakdown)
  When labels crowd each other. On 600 images of MNIST its error is #at(n.size.pim, 600), and GLM's #at(n.size.glm, 600).
  Too much is then taken out, and its system is no longer positive definite.

#plot("control", placement: bottom) <control-figure>

== Related work

GLM's failure was known before the paper. Nadler, Srebro and Zhou #source("nadler") showed that with a fixed number of labels, in two or more dimensions, its solution
degenerates as unlabelled points are added. What remains is roughly a constant, with a spike at each label. Calder, Slepčev and Thorpe #source("rates") later found where that begins:
on a random graph whose edges have the length scale $epsilon$, spikes form if the share of labelled points is well below $epsilon^2$, and not if it is well above. We know these two papers from their abstracts.

Nor is it new to remove the constant. Class mass normalisation is as old as GLM #source("zhu"), and subtracting each class's mean score is an option of the package GraphLearning #source("graphlearning").
The same degeneracy motivates Poisson learning #source("poisson"), which treats the labels as sources and sinks. The weighted nonlocal Laplacian (WNLL) #source("wnll") gives the labelled points more weight instead.

We replicate the arXiv version of the paper. A journal version appeared in 2018 #source("journal"). Its abstract repeats that PIM classifies best, and adds that PIM beats GLM at recovering images.
We have seen only that abstract, and take the image experiment from the authors' manuscript of 2017 #source("manuscript").

Beyond the verdicts, we add four things: a formula for the size of GLM's jump (@jumps); the form of PIM as GLM with one over the degree taken off a diagonal (@algebra);
class mass normalisation as a control for PIM (@control); and PIM's breakdown where labels crowd (@breakdown).

= Methods

We found no code for the paper, so we implemented its equations and turned its assertions into claims 1 to 6 of @verdicts.
Claim 7, on images, is not in the paper. It comes from the later manuscript #source("manuscript"), as does a plot from which
we could read the authors' mean errors. Our control enters none of the verdicts.

#tabulate("verdicts") <verdicts>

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
distance, and the four `rec` groups of 20 Newsgroups #source("news"), under the distance $1 - cos$. We add Alpaydin and Kaynak's small digits, which enter no verdict. #data

== Two readings of the paper, and other weights <readings>

The paper measures distance along a graph of ten nearest neighbours, but does not say which pairs of points then have a weight.
The _literal_ reading follows the text as closely as we can: every pair has one, and $t = h^2$, where $h$ is the mean distance
to a neighbour. It was not registered in advance, for we had seen error rates of prototypes before we fixed it.
The _inferred_ reading, a narrower kernel without self-loops, is not in the paper. We chose it as the closest of
17 candidates to the authors' curves on the newsgroups, and then checked it once on MNIST. The others kept weights
to neighbours, cut the shortest paths short, or changed only the kernel or the self-loops.
@choices gives the settings of both, and all else that we had to decide. Four other kinds of weights appear in this report.

- _k-NN weights_ are those of the literal reading, kept only between a point and its nearest neighbours.
- _Density weights_ are proportional to $w_(i j) slash (d_i d_j)$. A degree estimates how densely the points lie, so this cancels an uneven sampling.
- _Self-tuned weights_ give each point its own width. They are $exp(-4 delta_(i j)^2 slash s_i^2)$ from $i$ to its ten nearest neighbours $j$, where $s_i$ is the distance to the tenth, averaged over the two directions.
- _Voronoi weights_ are the size of the face between two points' Voronoi cells, divided by $delta_(i j)$. We cut each cell in the point's tangent plane, so they are finite element weights that need no mesh.

== How a claim is judged <judging>

Each claim is split into conditions, such as one dataset with $k$ labels per class, and each condition into
comparisons. For a comparison we take the percentile bootstrap interval of the mean paired difference, from
#thousands(config.claims.resamples) resamples. The intervals of a claim are Bonferroni-corrected to a joint level of
#config.claims.level. A condition holds if all its intervals lie wholly on the claimed side.
It is contradicted if one lies wholly on the other side, and otherwise undecided.
A claim is _reproduced_ if all its conditions hold, _partly_ if some do, and _not reproduced_ if none does.
A difference of two errors is in percentage points, written pp.

= The boundary <boundary>

== Why GLM jumps (claim 1) <jumps>

The paper's example fixes the values 0, 1 and 0 at the ends and the middle of $[0, 2]$, so that the harmonic function is a tent
(@figure1). The paper says that GLM jumps at these three points, but not by how much. A rough argument does.

Read each weight as the conductance of a wire and $u$ as a voltage, with $rho$ points per unit length. At an end, current enters
through the wires of _one_ point, which add up to $rho sqrt(pi t)$. It then flows along the line through the wires between _all pairs_,
and a unit length conducts $2 rho^2 t sqrt(pi t)$. So the contact resists as much as a piece of line of length $ell = 2 rho t$.
Each side of the tent is a unit length between two such contacts, and each contact takes its share of the voltage:
$ "jump" approx ell / (1 + 2 ell), quad ell = 2 rho t. $ <jump>
At a fixed $t$, more points make GLM worse. The jump tends to one half, where the solution is a constant with three spikes.
The share of labelled points is about $1 slash rho$, so $ell$ is large where that share is well below $t$, which agrees with the known threshold #source("rates").

The formula has no fitted constant, and it holds up (@line). It predicts #fixed(n.jumps.reference.predicted, 2) for our example, where we measure #fixed(n.jumps.reference.glm, 2), and
it is within #fixed(widest(n.jumps.values().map(it => it.glm - it.predicted)), 3) for every $t$ that we tried. PIM's jump is at most #fixed(most(n.jumps.values().map(it => it.pim)), 3).
The paper gives no $t$ for this example, and we chose our default to show the effect.
That matters. With $t = h^2$, the paper's rule for its classifiers, $ell$ is small, GLM's jump is only #fixed(n.jumps.t_h2.glm, 2), and claim 1 is not reproduced.
GLM's trouble is a wide kernel, and PIM's merit is that it can use one.

#plot("figure1") <figure1>
#tabulate("line") <line>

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

#let falls(errors, digits) = [from #fixed(errors.values().first(), digits) to #fixed(errors.values().last(), digits)]
The paper states its theorems of convergence without an experiment, so we extend known harmonic functions from 500 to 16,000 random points on an interval, a disk and a
spherical cap (@convergence, with the details in @fits). The theorems promise only that some sequence
$t -> 0$ works. We take $t prop n^(-2 slash (nu + 1))$ in dimension $nu$, so that ever more points fall under a kernel.
PIM and VCM then converge, and at 16,000 points GLM's error is at least #fixed(least(n.glm_over_pim), 1) times PIM's. On the interval this $t$ keeps $ell$ fixed,
so @jump says that GLM's jump never closes.

GLM is not bound to fail, however. On the disk with $t = h^2$, its error falls #falls(n.convergence.disk_h2.glm, 3).
Nor is PIM bound to succeed. On an unevenly sampled disk, which the theorems exclude, its error goes #falls(n.convergence.uneven_disk.pim, 2), and VCM's #falls(n.convergence.uneven_disk.vcm, 2).
The cause lies in the interior, where both use GLM's operator. A sum over the weights counts points and not volume, so a region with twice the density $rho$ conducts four times as well.
The methods therefore tend to the solution of $nabla dot (rho^2 nabla u) = 0$, which no treatment of the boundary can mend. Notebook 1b checks this limit on a line, where density weights remove the bias.

#plot("convergence") <convergence>

== Images (claim 7, from the later manuscript)

The manuscript extends grey values from a few pixels, over a graph of patches, and judges the result by eye. We judge by the peak
signal-to-noise ratio (PSNR), on other pictures (@pictures).
From 1% of the pixels, PIM beats GLM on every picture, and its mean lead over the masks is at least #fixed(least(n.image_gains), 1) dB. It does not beat GLM from 30% of the pixels, which is at least #fixed(least(n.image_losses), 1) dB better.
That second comparison is harder on PIM than the authors' own. They say that GLM is still _rougher_
there, whereas PSNR rewards every kept pixel and does not measure roughness.

= The paper's classifiers (claims 2 to 5) <classification>

#let (digits, news) = (n.errors.mnist, n.errors.newsgroups)
#let lead-over-glm(dataset, variant) = pp(n.variants.at(dataset).glm.at(variant) - n.variants.at(dataset).pim.at(variant))
A few labels among thousands of points, with weights between all pairs, are an extreme case of the line. @figure2 is our version of the paper's Figure 2, under the literal reading.
On MNIST, GLM's error is at least #percent(least(digits.glm.values())) whatever the number of labels, which is as bad as giving every image the same digit.
PIM beats GLM at every $k$ on both datasets. At $k = 10$, it lowers the error from #at(digits.glm, 10) to #at(digits.pim, 10) on MNIST, and from #at(news.glm, 10) to #at(news.pim, 10) on the newsgroups.
Most of that lead is owed to the wide kernel. On the fewer draws of the sensitivity study (@variants), k-NN weights cut it from #lead-over-glm("mnist", "reference") to #lead-over-glm("mnist", "knn")
on MNIST, and from #lead-over-glm("newsgroups", "reference") to #lead-over-glm("newsgroups", "knn") on the newsgroups.

#plot("figure2") <figure2>

#let over-lgc(rows, claim) = margins(rows, claim: claim, comparison: "pim < lgc")
#let vcm = rows-with(n.comparisons, claim: 5, comparison: "vcm < lgc")
The harder test is LGC. Where the paper has PIM best, it is at least #pp(least(over-lgc(n.comparisons, 3))) ahead of LGC on the newsgroups.
On MNIST it is at least #pp(-most(over-lgc(n.comparisons, 2))) behind, which contradicts claim 2.
VCM loses to LGC in #rows-with(vcm, outcome: "contradicted").len() of the #vcm.len() conditions of claim 5, but the paper gives no thickness for VCM's boundary, so this rests on ours.
@upsets lists every comparison that does not come out as the paper says.

Did we misread the paper? @authors sets our curves beside those of the manuscript #source("manuscript"). The authors' version of January 2016 #source("draft") has the same six curves, as its Figure 3.
The literal reading comes within 3 pp of their LGC, and of no other curve. The inferred reading comes that near to five of the six.
Two of those chose it, and two are LGC, whose kernel it does not change. So the evidence for it is PIM on MNIST, #fixed(n.distances.pim, 1) pp from theirs.
It misses their GLM on MNIST by #fixed(n.distances.glm, 1) pp, and @search looks for the cause.
The inferred reading does not rescue claim 2: it brings PIM within #pp(widest(over-lgc(n.inferred_comparisons, 2))) of LGC, but never measurably ahead.
The authors' own plot shows a tie on MNIST. Above five labels per class, their PIM and LGC differ by at most #pp(n.their_gap), and LGC is the lower at $k =$ #n.their_lgc_wins.

#plot("authors") <authors>

#let best(errors) = {
  let (variant, error) = errors.pairs().sorted(key: pair => pair.last()).first()
  [#percent(error) (#n.variant_titles.at(variant))]
}
The order of PIM and LGC belongs to the settings as much as to the methods. Give each its best variant of the sensitivity study, and at $k = 10$ the order reverses on both datasets.
On MNIST, PIM then has #best(n.variants.mnist.pim) against LGC's #best(n.variants.mnist.lgc). On the newsgroups, LGC has #best(n.variants.newsgroups.lgc) against PIM's #best(n.variants.newsgroups.pim).
These variants are picked by their test error, so they show how fragile the ranking is, and recommend no setting.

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
$overline(G)_(i c)$ depends on the class. The constants have gone, and the ripple decides. Poisson learning #source("poisson")
ranks the classes by nearly the same quantity: it takes the plain mean, and centres it differently.

== The result

#let leads(rival, decision, ..wanted) = margins(n.leads, rival: rival, decision: decision, ..wanted)
GLM with the rule beats PIM without it on both datasets, in both readings, and at every $k$ (@control-figure and @control-errors). Every paired interval excludes zero (@leads).
The lead is greatest where labels are fewest. On MNIST with one label per class, in the literal reading, the rule takes
GLM's error from #at(literal.glm.argmax, 1) to #at(literal.glm.mass, 1), where PIM's repair takes it to #at(literal.pim.argmax, 1).

With ten labels per class the lead is small, and it matters whose PIM is meant. In the literal reading, GLM with the rule has #at(literal.glm.mass, 10) on MNIST. That beats our PIM, at #at(literal.pim.argmax, 10),
but not the #at(n.authors.mnist.pim, 10) that the authors plot. The inferred reading, which matches their PIM, is the fairer test: there GLM with the rule has #at(inferred.glm.mass, 10) against PIM's #at(inferred.pim.argmax, 10).

A fair comparison gives PIM the rule too. On MNIST the two are then all but equal, and PIM never leads by more than #pp(-least(leads("pim", "mass", dataset: "mnist"))).
On the newsgroups they start equal, and GLM pulls ahead as labels are added. The rule also brings VCM to within #pp(widest(leads("vcm", "mass"))) of GLM, and it hardly moves LGC, whose scores have no constant to remove.
So most of what separates GLM, PIM and VCM in @figure2 is the decision.

@ripple predicts that GLM with the rule behaves like Poisson learning, and it does: on the same weights, their mean errors differ by at most #pp(widest(leads("poisson", "argmax"))).
The rule cannot mend the weights, however. On MNIST, Poisson learning on self-tuned weights is clearly better than GLM with the rule in the literal reading, and the narrower kernel of the inferred reading closes most of that gap.
MNIST in the literal reading is also the one case in which LGC is still the better, once there are many labels.

#tabulate("control") <control-errors>
#tabulate("leads") <leads>

#if n.knn != none [
  // What the intervals say of GLM with the rule, against PIM under one decision.
  #let outcomes(dataset, decision) = {
    let rows = rows-with(n.knn.leads, dataset: dataset, decision: decision)
    let counts(outcome) = rows-with(rows, outcome: outcome).map(row => row.labels_per_class)
    let where(outcome) = if counts(outcome).len() == rows.len() [every $k$] else [$k =$~#listed(counts(outcome))]
    let verbs = (ahead: "leads", undecided: "ties", behind: "trails")
    rows.map(row => row.outcome).dedup().map(outcome => [#verbs.at(outcome) at #where(outcome)]).join(", ", last: ", and ")
  }
  Both readings have weights between all pairs, which suits GLM badly. So we repeat the control on k-NN weights, where the paper's claim on MNIST does hold (@sensitivity).
  It uses the #config.sensitivity.trials draws of the sensitivity study, and we call it a tie if the interval holds zero (@knn).
  On MNIST, GLM with the rule #outcomes("mnist", "argmax"), against PIM without it. On the newsgroups it #outcomes("newsgroups", "argmax").
  Once PIM has the rule too, neither leads by more than #pp(widest(margins(n.knn.leads, decision: "mass"))). On MNIST, GLM then #outcomes("mnist", "mass").

  #figure(
    by-case(n.knn.table, names: 1, above: ([], [], spanning(2)[GLM], spanning(2)[PIM], spanning(2)[Lead of GLM with the rule over])),
    caption: [The control on k-NN weights: mean errors in %, and leads in percentage points, with intervals as in @leads. From #files("controls_knn").],
    placement: auto,
  ) <knn>
]

== Where the rule harms

#let thinned = n.unequal.newsgroups.literal
With $k$ labels for every class the priors are equal, which suits the paper's datasets, whose classes are about equal too. To take that advantage away, we thin
the newsgroups' classes in equal ratios until the last keeps a tenth of its points, and still label $k$ of each (@unequal and @unequal-gains).
The priors are now wrong, and the rule pushes the classes towards equal sizes.

LGC has no constants that the rule could remove, so it only suffers from that. It is worse in every case, by up to #pp(-least(margins(n.unequal_gains, method: "lgc"))).
PIM has little to gain once it has a few labels per class, and can then be harmed too. GLM gains in every case, since a wrong prior costs it less than its constants did.
But it no longer always beats the paper's PIM: with three labels per class, in the literal reading, its mean error is #at(thinned.glm.mass, 3) against PIM's #at(thinned.pim.argmax, 3).
Thinning also leaves fewer points, which matters to PIM for a reason that we come to next.

#plot("unequal") <unequal>

= Where PIM breaks down <breakdown>

Taking $1 slash d_b$ off the diagonal is safe if $W$ is positive definite, as a Gaussian of the direct distance is. PIM's matrix in @systems is then positive definite too, on sources
that sum to zero. A Gaussian of the distance along a graph, which the paper's experiments use, has no such guarantee. Where labels lie close together the subtraction
can overshoot, eigenvalues pass through zero, and those near zero amplify noise. To test this we keep the number of labels and take points away, under the literal reading (@sizes).

#let (fewest-errors, its-k) = n.errors.digits.pim.pairs().map(((k, error)) => (error, k)).sorted().first()
The paper's ranking then reverses. With ten labels per class among the first 600 images of MNIST, PIM's error is #at(n.size.pim, 600) and GLM's #at(n.size.glm, 600).
Among 16,000 they are #at(n.size.pim, 16000) and #at(n.size.glm, 16000).
PIM's error falls together with the mean number of its negative eigenvalues, which goes #falls(n.eigenvalues, 2).
More labels can have the same effect as fewer points: on the small digits, PIM's error rises from #percent(fewest-errors) at $k = #its-k$ to #at(n.errors.digits.pim, 10) at $k = 10$.

If negative eigenvalues are the cause, then taking less off the diagonal should be a cure. By @systems a smaller $mu$ does so. Given $u$ off $B$, the rows of @pim on $B$ are a system for $z$,
whose matrix is a multiple of $W(B, B) + D_B slash (t mu - 1)$. Our library keeps that matrix diagonally dominant. It gives each label $b$ the largest $mu_b$, up to the paper's $mu$, for which
$ d_b / (t mu_b - 1) >= sum_(j in B, j != b) w_(b j) - w_(b b) / 2. $ <lowered>
This criterion reads the weights alone, and leaves a label that is far from the others as it was.
PIM's error on 600 images then drops to #at(n.size_lowered_mu.pim, 600), and at every size it beats both GLM and the paper's PIM.
Class mass normalisation is no cure for PIM, whose error there stays at #at(n.size_mass.pim, 600): the fault is in the scores, and not in the decision.
But GLM with the rule needs no cure, and stays within #pp(widest(n.size_mass.glm.pairs().map(((size, error)) => error - n.size_lowered_mu.pim.at(size)))) of PIM with the lowered $mu$ throughout.

#plot("breakdown") <sizes>

= Conclusion

Our tests bear out the paper's numerical analysis. GLM drops a boundary term, and PIM and VCM, which account for it, converge.
The large gain of PIM over GLM in classification is real too.
But that gain is over a GLM that lacks its own authors' decision rule, and in both our readings the rule gains more, at the price of one sum for each class.
A comparison of graph-based classifiers at few labels should include it.
Whoever uses PIM on weights that need not be positive definite should lower $mu$ where the labels crowd.

== Limits

- The control covers the paper's two datasets, with equally many labels for each class, and one way of making the classes unequal. It says nothing of the extension of real values, where there is no decision to change.
- The authors' values come from the later manuscript, read from its plot to about 0.1 pp. We have not seen the plots of
  the arXiv version or of the journal's, and have not asked the authors. A reading that matches their curves need not be the one that they ran.
- The intervals cover the draw of the labels on a fixed dataset, and not the choice of the dataset. Percentile intervals
  from few samples run narrow, which matters most for convergence and for the images.
- The split into claims and conditions is ours, and so are the thresholds. The conditions of a claim share their data, so their count is no measure of its strength.
- The sensitivity study changes one choice at a time, and says nothing of changes made together. It leaves LGC's $alpha$ alone, so LGC may do better than it shows.
- Rates and limits fitted over a finite range of $n$ are evidence of convergence, not proof.

#heading(numbering: none)[Code and data]

A Snakemake workflow makes every table and figure of this report, and fills in the measured numbers of its text. The files that the captions name are in `results/published` of the project's repository,
with manifests that record the settings, the checksums of the data and the versions of the software. `docs/replication.md` gives each dataset's source and licence.
`./run` repeats the study, `./run verify` compares its tables with the published ones, `./run glm_readings` repeats
@glm-readings, and `./run redraw` rebuilds this report from the published tables.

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
#let tabulate = tabulate.with(placement: none)

= Settings and departures <choices>

#let both(cell) = (cell, cell)
#figure(
  worded(
    (
      ([], [Literal reading], [Inferred reading], [Later methods]),
      ([Text], [stemmed], [not stemmed], [stemmed]),
      ([Weights], ..both[Gaussian, between all pairs, by shortest path], [self-tuned]),
      ([Bandwidth], [$t = h^2$], [$t = h^2 slash 4$], [one for each point]),
      ([Self-loops], [weight 1], [none], [weight 1]),
      ([PIM], ..both[$mu =$ 10,000 $n slash m$], []),
      ([VCM], ..both[$r = 2$], []),
      ([LGC], ..both[$sigma = 0.3$, $alpha = 0.3$, shortest path, white pixel = 1], []),
      ([Solver], ..both[direct, from one inverse for all draws], [iterative, to a tolerance of $10^(-6)$]),
    ),
    (auto, 1fr, 1fr, 1fr),
  ),
  caption: [The settings of the classification experiments. All use raw pixels or TF-IDF weights and ten neighbours, and none is given the class sizes.],
) <settings>

#figure(
  worded(
    (
      ([], [The paper], [This replication]),
      (
        [MNIST],
        [It draws 16,000 images at random, but the class counts that it prints are those of the first 16,000 training images.],
        [We use the first 16,000 images.],
      ),
      (
        [Text],
        [It asks the program Rainbow for Porter stems, and reports 8,014 words. With its other options, that is the number of words without stems.],
        [We split the words with our own code, and weigh them by scikit-learn's TF-IDF. Leaving the stems out moves a mean error by at most #pp(n.variant_shifts.unstemmed).],
      ),
      (
        [Weights],
        [Distance is measured along the graph. It does not say which pairs have a weight, or whether a point has one with itself.],
        [An edge joins two points if either is a neighbour of the other. We run two readings of the rest.],
      ),
      (
        [PIM],
        [It states $mu =$ 10,000 $n slash m$, but its own $beta$ gives twice that.],
        [We use the stated value. The doubled one moves a mean error by at most #fixed(100 * n.variant_shifts.mu_2e4, 4) pp.],
      ),
      (
        [VCM],
        [It gives no value for the thickness of the boundary.],
        [We use $2 sqrt(t)$, the kernel's own length. Every result for VCM rests on this choice of ours.],
      ),
      ([LGC], [It gives the kernel's width, but neither the distance nor the scale of the pixels.], [@settings gives both. We did not tune LGC.]),
      (
        [Errors],
        [It does not say which points count, and ranks the methods by their plotted curves.],
        [Only unlabelled points count. All methods get the same draws, and we test their paired differences.],
      ),
      (
        [1-D example],
        [It shows one sample, and gives no $t$.],
        [We use $t = #config.line.t$ and #config.line.samples samples. That $t$ was chosen to show the effect, after we had seen that $t = h^2$ hides it.],
      ),
      ([Convergence], [It states theorems, and has no experiment.], [The experiment and its thresholds are ours.]),
      ([Images], [The experiment is in the later manuscript, and is judged there by eye.], [We use other pictures, and judge by a number.]),
    ),
    (auto, 1fr, 1fr),
  ),
  caption: [Where the paper is silent or inconsistent, and where we depart from it.],
) <departures>

= The comparisons, and their sensitivity <variants>

#tabulate("upsets") <upsets>

The sensitivity study changes one choice of the literal reading at a time, with #config.sensitivity.trials draws of
#listed(config.sensitivity.labels_per_class) labels per class (@sensitivity and @shifts). Fewer draws leave
more comparisons undecided, so the unchanged reading is judged again on the same terms, as the reference.

#plot("sensitivity") <sensitivity>
#plot("sensitivity_errors") <shifts>

= The rule on unequal classes

#tabulate("unequal") <unequal-gains>

= The authors' GLM on MNIST <search>

Neither reading gives this curve, so we tried the further readings of @glm-readings. All are guesses
inferred from that curve, and the paper states none of them. A shift adds a share of the mean degree to the diagonal of $D - W$.
Zhu's weights are those of the paper that introduced GLM #source("zhu"). For digits (its Section 7, on other images than MNIST) they are $exp(-delta_(i j)^2 slash 380^2)$ between all pairs,
by direct distance on pixels up to 255. For text (its equation 16) they are $exp(-(1 - cos) slash 0.03)$ between neighbours.

#let (zhu, narrow) = (n.search.zhu, n.search.narrow)
Zhu's weights for digits give the curve to #fixed(zhu.glm, 1) pp, with nothing fitted. But they are the best of #(n.search.table.len() - 1) readings, and a match found by search is no confirmation.
On the same weights PIM is at best #fixed(least((zhu.pim, zhu.pim_self_loops)), 1) pp from the authors'. So if they ran GLM on these weights, their plot for MNIST compares GLM and PIM on different ones.

One kernel does come near both curves. With $t = h^2 slash 16$ and no self-loops, GLM is #fixed(narrow.glm, 1) pp from theirs, and PIM #fixed(narrow.pim, 1) pp.
But it misses their GLM on the newsgroups by #fixed(narrow.text, 1) pp, so they would then have used a different rule for $t$ on each dataset. We cannot tell which of the two happened, if either did.

#figure(
  ruled(n.search.table),
  caption: [
    Distance from the authors' curves in percentage points, on MNIST but for the last column. The inferred reading is "all pairs, t = h²/4", here on only #n.search.trials draws. A blank was not run.
    From the published #files("glm_readings_summary").
  ],
) <glm-readings>

= Convergence in detail <fits>

The functions are $x$ on the unit interval, $x^2 - y^2$ on the unit disk, and the stereographic image of that saddle on a spherical cap. A rim has $2 sqrt(n)$ points.
Distances are direct, and weights below $10^(-8)$ are dropped. With $t = h^2$ the kernel always covers about as many points, and such a case is
shown but not judged. Nor is an unevenly sampled one, since the theorems assume uniform samples.

An error can fall without tending to zero. So we fit both the rate $p$ in $"error" prop n^(-p)$ and
the limit $e$ in $"error" = e + c sqrt(t)$ (@rates). A condition holds if $p > 0$ and
$e < #config.claims.limit_tolerance$, both at the sample points and for the paper's interpolation formula at
fresh ones. We set that threshold with the errors in view, and a smaller bias would pass unseen. "Voronoi" is GLM on Voronoi weights. It enters no verdict, and it
has an advantage: we developed those weights on surfaces like these, whereas we did not optimise $t$ for the paper's methods.

#tabulate("rates") <rates>

Apart from the methods, the paper bounds the residual of its integral equation by $O(t^(1 slash 4))$
(@residual). Its kernel has mass $4 pi t$ on a surface, and that factor alone would meet the bound, so we divide by it.
Between the two smallest $t$, quadrature gives the exponent #fixed(n.residual.disk.exponent, 3) on the disk and #fixed(n.residual.cap.exponent, 3) on the cap.
It reaches 1/4 only in the limit, so we ask that it exceed #n.residual.disk.least, and the bound is met.

#plot("residual") <residual>

= The image experiment <pictures>

Each pixel stands for the $#config.images.patch times #config.images.patch$ patch around it. The weights are
$exp(-abs(x - y)^2 slash s(x)^2)$ on the #config.images.n_neighbors patches $y$ nearest to $x$, counting $x$ itself, and $s(x)$ is the
distance to the one of rank #config.images.scale_rank. They are not
symmetric, and we solve the systems as stated, with $mu = n slash m$ and no factor $1 slash t$.
The patches come from the complete picture, so this tests the extension and is no method of recovery.
Our pictures are the central $#config.images.size times #config.images.size$ pixels of
scikit-image's #listed(config.images.pictures) (@images), each under #config.images.masks random masks.
A pixel with no path to a kept one gets the mean value, and a mask leaves up to #thousands(n.unreachable) of these.

#plot("images", width: 85%) <images>

= Beside later methods <later>

We also ran WNLL #source("wnll"), Poisson learning, and PoissonMBO #source("poisson"), which sharpens its result by a graph cut.
PoissonMBO is designed to be given the class sizes, and is not at its best without them. The plainest baseline takes the nearest label along the graph.
@modern and @errors set our implementations of these beside the paper's methods in the literal reading, on the same draws. Each group has its own settings
(@settings), so a gap between the groups need not be due to the method.
With one label per class, even the nearest label beats the paper's PIM, by #pp(digits.pim.at("1") - digits.nearest.at("1")) on MNIST and #pp(news.pim.at("1") - news.nearest.at("1")) on the newsgroups.

#plot("modern") <modern>
#tabulate("errors") <errors>
