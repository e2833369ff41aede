"""From a dataset's config entry to points."""

from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from sklearn.datasets import load_digits, make_moons
from sklearn.decomposition import TruncatedSVD
from sklearn.feature_extraction.text import TfidfTransformer
from sklearn.preprocessing import normalize

from harmonic_extension.cli.tables.encoder import embed
from harmonic_extension.cli.tables.features import Choices, table_features
from harmonic_extension.cli.tables.labels import read_labels
from harmonic_extension.cli.tables.reading import read_table
from harmonic_extension.cli.tables.rows import data_rows
from harmonic_extension.cli.tables.texts import lacks_plain_words
from harmonic_extension.core.labels import encode_labels
from harmonic_extension.core.types import Array, Matrix, Sparse
from harmonic_extension.features.images import GradientHistograms
from harmonic_study.datasets import idx, text
from harmonic_study.datasets.fetch import Store
from harmonic_study.datasets.keel import read_keel
from harmonic_study.datasets.points import Points
from harmonic_study.datasets.rdatasets import read_r_table
from harmonic_study.datasets.sources import COLLECTIONS, TEXT_SOURCES, Dataset
from harmonic_study.datasets.word_counts import read_counts

_BRIGHTEST_BYTE = 255
_BRIGHTEST_DIGIT = 16  # in scikit-learn's digits
_MOONS, _MOONS_NOISE = 1000, 0.12  # the points of that made-up dataset, and their scatter
_SMALLEST_THINNED_CLASS = 25  # rows, so that some can be labelled and some tested
_QUOTED_REASON = 80  # characters of NumPy's message, which may hold a whole damaged header


def prepare(spec: Dataset, store: Store) -> Points:
    """Read a dataset, choose its rows and compute their features.

    Parameters
    ----------
    spec : Dataset
        The dataset's entry in the config.
    store : Store
        Where the files of public datasets are found.

    Returns
    -------
    Points
        The features X of shape (n, d), the n labels, and the metric to compare the rows in.
    """
    embeds_documents = spec.encoder is not None and spec.source != "table"  # a table embeds its own
    read = _read_documents if embeds_documents else _read
    data, labels, usual_metric = read(spec, store)
    labels = np.asarray(labels)
    rows = _chosen_rows(labels, spec)

    if embeds_documents:
        rows = rows[data[rows] != ""]  # the cosine of an empty document is undefined
        if len(rows) == 0:
            raise ValueError("The documents hold no words.")
        X = _array_features(embed(data[rows].tolist(), str(spec.encoder)), spec)
    elif spec.source in TEXT_SOURCES:
        counts: Matrix = data[rows]
        counts = counts[:, text.frequent_words(counts, spec.min_df or 1)]
        has_words = np.diff(counts.indptr) > 0
        rows = rows[has_words]
        X = _text_features(counts[has_words], spec)
    else:
        X = _array_features(data[rows], spec)
    if not np.isfinite(X.data if sparse.issparse(X) else X).all():
        raise ValueError(f"{spec.path or spec.source} holds NaN or infinity.")
    classes, y = encode_labels(labels[rows])
    if len(classes) < 2:
        raise ValueError(f"A comparison needs two classes or more, not {classes.tolist()}.")
    return Points(X, y, classes.astype(str), spec.metric or usual_metric)


def _chosen_rows(labels: Array, spec: Dataset) -> Array:
    """The first `size` rows; of those, the ones in `groups`; of those, a fixed random sample."""
    if spec.size and spec.size > len(labels):
        raise ValueError(f"size is {spec.size}, but the dataset has {len(labels)} rows.")
    rows = np.arange(len(labels))[: spec.size]
    if spec.groups:
        names = labels[rows].astype(str)
        in_group = np.char.startswith(names[:, None], spec.groups)
        rows = rows[in_group.any(axis=1)]
    sample_size = round(spec.fraction * len(rows)) if spec.fraction else spec.sample
    if sample_size:
        shuffled = np.random.default_rng(0).permutation(rows)
        rows = np.sort(shuffled[:sample_size])
    return _thinned(rows, labels[rows], spec.imbalance) if spec.imbalance else rows


def _thinned(rows: Array, labels: Array, imbalance: float) -> Array:
    """All `rows` of the first class, 1 / `imbalance` of the last, and equal ratios between."""
    classes, codes = encode_labels(labels)
    rng = np.random.default_rng(0)
    is_kept = np.ones(len(rows), bool)
    for code, share in enumerate(np.geomspace(1, 1 / imbalance, len(classes))):
        members = rng.permutation(np.flatnonzero(codes == code))
        count = max(round(share * len(members)), _SMALLEST_THINNED_CLASS)
        is_kept[members[count:]] = False
    return rows[is_kept]


def _read(spec: Dataset, store: Store) -> tuple[Matrix, ArrayLike, str]:
    """Word counts or an array, with a row for each point; their labels; their usual metric."""
    files = [store.locate(remote) for remote in COLLECTIONS.get(spec.collection or "", ())]
    path = Path(spec.path or "").expanduser()
    match spec.source:
        case "mnist" | "fashion_mnist":
            return *idx.read_images(files), "euclidean"
        case "idx":
            return *idx.read_images(idx.find_idx_files(path)), "euclidean"
        case "newsgroups":
            return *read_counts(files[0], bool(spec.stemming)), "cosine"
        case "other_newsgroups":
            posts, groups = text.read_newsgroups(files[0], spec.groups or ("",))
            counts, _ = text.count_words(posts, bool(spec.stemming), min_df=1)
            return counts, groups, "cosine"
        case "keel":
            return *read_keel(files[0], str(spec.table)), "euclidean"
        case "rdatasets":
            columns = str(spec.label_column), spec.ignore or ()
            return *read_r_table(files[0], str(spec.table), *columns), "euclidean"
        case "text_folder":
            documents, labels = text.read_text_folder(path, spec.encoding)
            if lacks_plain_words(documents):
                print("Words cannot be found in the script of these documents. Name an encoder.")
            counts, _ = text.count_words(
                documents, bool(spec.stemming), min_df=1, pattern=text.ANY_WORD
            )
            return counts, labels, "cosine"
        case "digits":
            digits = load_digits()
            return digits.images / _BRIGHTEST_DIGIT, digits.target, "euclidean"
        case "moons":
            X, y = make_moons(spec.size or _MOONS, noise=_MOONS_NOISE, random_state=0)
            return X, y, "euclidean"
        case "npz":
            return *_read_npz(path), "euclidean"
        case "table":
            return _read_table(path, spec)
    raise ValueError(f"Unknown source {spec.source!r}.")


def _read_documents(spec: Dataset, store: Store) -> tuple[Array, ArrayLike, str]:
    """As `_read`, but with the documents themselves, for an encoder."""
    match spec.source:
        case "text_folder":
            folder = Path(spec.path or "").expanduser()
            documents, labels = text.read_text_folder(folder, spec.encoding)
        case "other_newsgroups":
            (archive,) = COLLECTIONS[spec.source]
            documents, labels = text.read_newsgroups(store.locate(archive), spec.groups or ("",))
        case _:
            raise ValueError(
                "An encoder needs the source table, text_folder or other_newsgroups, "
                f"not {spec.source}."
            )
    return np.array([document.strip() for document in documents], object), labels, "cosine"


def _read_table(path: Path, spec: Dataset) -> tuple[Matrix, Array, str]:
    """A user's table, read as the `label` command reads it. The notes go to the job's log."""
    table = read_table(path, str(spec.label_column), spec.encoding, sheet=spec.sheet)
    rows, row_notes = data_rows(table)
    table = table.only(rows)
    choices = Choices(
        text_columns=spec.text_columns or (),
        ignore=spec.ignore or (),
        keep=spec.keep or (),
        scale=spec.scale or "standard",
        decimal=spec.decimal,
        encoder=spec.encoder,
    )
    features = table_features(table, choices)
    labels, label_notes = read_labels(table.columns[table.target], spec.unlabelled)
    print(*table.notes, *row_notes, *label_notes, *features.notes, sep="\n")
    return features.X, labels, features.metric


def _read_npz(path: Path) -> tuple[Array, Array]:
    """A user's arrays X and y."""
    with path.open("rb") as content:
        try:
            with np.load(content) as file:
                names = sorted(file)
                arrays = {name: file[name] for name in ("X", "y") if name in file}
        except Exception as error:  # numpy passes on whatever its zip and header readers raise
            reason = " ".join(str(error).split())[:_QUOTED_REASON]
            raise ValueError(f"{path} is not a readable .npz file ({reason}).") from None
    if len(arrays) < 2:
        raise ValueError(f"{path} must hold arrays X and y, but holds {names}.")
    X = np.asarray(arrays["X"])
    y = np.ravel(arrays["y"])
    if X.ndim < 2 or X.size == 0 or len(X) != len(y) or X.dtype.kind not in "biuf":
        raise ValueError(
            f"{path}: X is {X.dtype} {X.shape}, not numbers with a row for each of {len(y)} labels."
        )
    return X, y


def _array_features(data: Matrix, spec: Dataset) -> Matrix:
    """Each row or picture as a flat vector, or as its histograms of gradients."""
    if spec.features == "lsa":
        raise ValueError("features: lsa needs documents as word counts, and this dataset has none.")
    if sparse.issparse(data):
        return data
    unit = _BRIGHTEST_BYTE if data.dtype == np.uint8 else 1
    X = data.reshape(len(data), -1) / unit
    if spec.features == "gradients":
        shape = data.shape[1:] if data.ndim == 3 else None
        return GradientHistograms(shape, **(spec.gradients or {})).fit_transform(X)
    return X


def _text_features(counts: Sparse, spec: Dataset) -> Matrix:
    """TF-IDF weights as in the paper, or their leading singular vectors (LSA), at unit length."""
    if spec.features == "gradients":
        raise ValueError("features: gradients needs images, and this dataset is text.")
    if spec.features != "lsa":
        return sparse.csr_array(TfidfTransformer().fit_transform(counts))
    weights = TfidfTransformer(sublinear_tf=True).fit_transform(counts)
    highest_rank = min(counts.shape) - 1  # that ARPACK can compute
    rank = min((spec.lsa or {})["n_components"], highest_rank)
    components = TruncatedSVD(rank, algorithm="arpack", random_state=0).fit_transform(weights)
    return normalize(components)
