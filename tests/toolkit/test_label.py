"""`label` over several rounds, and on labels that cannot be right or enough."""

import codecs
import csv
import io
import re

import numpy as np
import openpyxl
import pytest
from sklearn.datasets import load_digits

from harmonic_toolkit.commands import main

CENTRES = {"fern": (10, 5), "ivy": (50, 30), "moss": (30, 80)}


def plants(n_kinds, labels):
    """Thirty rows of each kind, with labels by row."""
    centres = np.repeat(list(CENTRES.values())[:n_kinds], 30, axis=0)
    sizes = np.random.default_rng(0).normal(centres, 1.5)
    return [
        {"height": f"{height:.2f}", "leaves": f"{leaves:.2f}", "kind": labels.get(row, "")}
        for row, (height, leaves) in enumerate(sizes)
    ]


TWO_KINDS = {0: "fern", 1: "fern", 2: "fern", 30: "ivy", 31: "ivy", 32: "ivy"}
TRUTH = ["fern"] * 30 + ["ivy"] * 30


def as_text(rows):
    buffer = io.StringIO()
    csv.writer(buffer).writerows([rows[0].keys(), *(row.values() for row in rows)])
    return buffer.getvalue()


def as_workbook(text):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in csv.reader(text.splitlines()):
        book.active.append(row)
    book.save(buffer)
    return buffer.getvalue()


@pytest.fixture
def label(tmp_path, capsys):
    def run(table, *options):
        source, output = tmp_path / "in.csv", tmp_path / "out.csv"
        source.write_bytes(table if isinstance(table, bytes) else as_text(table).encode())
        output.unlink(missing_ok=True)
        words = ["label", str(source), "-o", str(output), "--label-column", "kind"]
        code = main([*words, "--suggest", "3", *options])
        notes, warnings = capsys.readouterr()
        if code:
            return None, notes, warnings
        with output.open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file)), notes, warnings

    return run


def ranked(rows, column="label_next"):
    return sorted((i for i, row in enumerate(rows) if row[column]), key=lambda i: rows[i][column])


def test_sound_labels_get_no_warning(label):
    rows, _, warnings = label(plants(2, TWO_KINDS))
    assert [row["predicted_label"] for row in rows] == ["fern"] * 30 + ["ivy"] * 30
    assert warnings == ""


def test_a_group_with_no_label_is_doubted_and_suggested_first(label):
    rows, _, warnings = label(plants(3, TWO_KINDS))
    assert max(float(row["confidence"]) for row in rows[60:]) < 0.6
    assert "no label" in warnings and ranked(rows)[0] >= 60


def test_a_class_with_no_label_is_reported_although_a_path_leads_to_it(label):
    X, truth = load_digits(return_X_y=True)
    X, truth = X[truth != 1], truth[truth != 1]  # one way to write a 1 is a cluster of its own
    rows = [
        {**{f"pixel {j}": value for j, value in enumerate(X[i])}, "kind": ""} for i in range(len(X))
    ]
    for i in np.flatnonzero(truth[:100] != 6):
        rows[i]["kind"] = f"digit {truth[i]}"
    written, notes, _ = label(rows)
    lines = re.search(r"most remote are on line\(s\) ([\d, ]+)\.", notes)[1].split(",")
    assert {truth[int(line) - 2] for line in lines} == {6}
    assert truth[ranked(written)[0]] == 6


def test_labels_all_over_leave_no_row_remote(label):
    spread = {row: "fern" if row < 30 else "ivy" for row in range(0, 60, 3)}
    assert "remote" not in label(plants(2, spread))[1]


def predicted(result):
    return [row["predicted_label"] for row in result[0]]


def test_a_typing_slip_is_refused_until_it_is_settled(label):
    table = plants(2, TWO_KINDS | {1: "fren"})
    rows, _, error = label(table)
    assert rows is None and "'fren'" in error and "--spellings merge" in error
    assert predicted(label(table, "--spellings", "merge")) == TRUTH
    assert predicted(label(table, "--spellings", "keep"))[1] == "fren"


@pytest.mark.parametrize(("first", "second"), [("fern", "Fern"), ("fern", " fern."), ("1", "1.0")])
def test_two_spellings_are_one_class(label, first, second):
    table = plants(2, TWO_KINDS | {0: first, 1: second, 2: first})
    assert predicted(label(table)) == [first] * 30 + ["ivy"] * 30


@pytest.mark.parametrize(
    ("mark", "n_marked"), [("Unknown", 60), ("-1", 60), ("?", 15), ("TBD", 15)]
)
def test_a_placeholder_is_no_class(label, mark, n_marked):
    assert predicted(label(plants(2, dict.fromkeys(range(n_marked), mark) | TWO_KINDS))) == TRUTH


def test_a_placeholder_beside_blanks_is_refused_until_it_is_settled(label):
    table = plants(2, TWO_KINDS | {5: "not assigned"})
    rows, _, error = label(table)
    assert rows is None and "--unlabelled 'not assigned'" in error and "--unlabelled none" in error
    assert predicted(label(table, "--unlabelled", "not assigned")) == TRUTH
    assert predicted(label(table, "--unlabelled", "none"))[5] == "not assigned"


def test_the_classes_minus_one_and_one_are_both_kept(label):
    assert predicted(label(plants(2, {0: "-1", 30: "1"}))) == ["-1"] * 30 + ["1"] * 30


def test_a_code_among_the_features_is_a_blank(label):
    def results(code, *options):
        table = plants(2, TWO_KINDS)
        for row in table[::4]:
            row["leaves"] = code
        rows = label(table, *options)[0]
        return rows and [(row["predicted_label"], row["confidence"]) for row in rows]

    assert results("-9999") == results("999", "--missing", "999") == results("")
    assert results("999") is None and results("-9999", "--missing", "none") != results("")


def test_a_row_that_says_nothing_gets_no_prediction(label):
    table = [row | {"id": i} for i, row in enumerate(plants(2, TWO_KINDS))]
    for row in 0, 40:
        table[row] |= {"height": "", "leaves": "NA"}
    assert predicted(label(table)) == [*TRUTH[:40], "", *TRUTH[41:]]


def test_a_line_break_in_a_workbook_is_no_part_of_a_label(label):
    book = as_workbook(as_text(plants(2, TWO_KINDS | {1: "fern_x000D_"})))
    assert predicted(label(book)) == TRUTH


@pytest.mark.parametrize("name", ["+/- status", "=kind"])
def test_a_second_round_finds_a_column_whose_name_looks_like_a_formula(label, name):
    text = as_text(plants(2, {0: "+a", 30: "-b"})).replace("kind", name)
    rows, _, _ = label(text.encode(), "--label-column", name)
    rows[1][f"'{name}"] = "+a"
    rows, _, _ = label(rows, "--label-column", name)
    assert [row["predicted_label_2"] for row in rows] == ["'+a"] * 30 + ["'-b"] * 30


def test_poisson_learning_balances_uneven_labels_by_default(label):
    table = plants(3, dict.fromkeys(range(12), "fern") | {30: "ivy", 60: "moss"})
    default, balanced, unbalanced = (
        label(table, "--method=poisson", "--n-neighbors=35", *options)[0]
        for options in ([], ["--balance-labels"], ["--no-balance-labels"])
    )
    assert default == balanced != unbalanced


def test_one_class_is_pointed_out(label):
    assert "'fern'" in label(plants(2, {0: "fern", 1: "fern"}))[2]


@pytest.mark.parametrize("method", ["auto", "pim"])
def test_the_loop_starts_from_no_labels(label, method):
    rows, notes, _ = label(plants(3, {}), "--method", method)
    assert list(rows[0]) == ["height", "leaves", "kind", "label_next"] and "no labels yet" in notes
    assert sorted(row // 30 for row in ranked(rows)) == [0, 1, 2]
    for row in ranked(rows):
        rows[row]["kind"] = list(CENTRES)[row // 30]
    rows, _, _ = label(rows, "--method", method)
    assert [row["predicted_label_2"] for row in rows] == np.repeat(list(CENTRES), 30).tolist()


@pytest.mark.parametrize("labels", [{}, TWO_KINDS])
def test_a_skipped_row_is_not_offered_again(label, labels):
    rows, offered = plants(2, labels), []
    for column in "label_next", "label_next_2", "label_next_3":
        rows, notes, _ = label(rows)
        offered += ranked(rows, column)
    assert len(set(offered)) == 9 and "6 row(s) that were suggested before" in notes


def test_a_correction_in_the_wrong_column_is_pointed_out(label):
    rows, _, _ = label(plants(2, TWO_KINDS))
    assert "differ from" not in label(rows)[1]
    rows[8]["predicted_label"] = "ivy"
    assert "differ from 'predicted_label', on line(s) 10. Only 'kind' is learnt" in label(rows)[1]


@pytest.mark.parametrize("form", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252", "xlsx"])
def test_the_output_is_marked_as_utf8_for_excel(label, tmp_path, form):
    text = as_text(plants(2, {0: "fougère", 30: "lierre"}))
    rows, _, _ = label(as_workbook(text) if form == "xlsx" else text.encode(form))
    assert rows[5]["predicted_label"] == "fougère"
    assert (tmp_path / "out.csv").read_bytes().startswith(codecs.BOM_UTF8) == (form != "utf-8")


@pytest.mark.parametrize("form", ["{} mm", "{}cm²", "{} °C", "{} km/h"])
def test_numbers_with_one_unit_are_numbers(label, form):
    table = plants(2, TWO_KINDS)
    expected = [row["confidence"] for row in label(table)[0]]
    for row in table[1:]:
        row["height"] = form.format(row["height"])
    rows, notes, _ = label(table)
    assert [row["confidence"] for row in rows] == expected
    assert f"height ({form[2:].strip()})" in notes


def test_numbers_with_two_units_are_not_mixed(label):
    table = plants(2, TWO_KINDS)
    for number, row in enumerate(table):
        row["height"] += " cm" if number else " m"
    assert "Left out 'height': its numbers are in different units (cm, m)" in label(table)[1]


def test_a_category_in_full_width_letters_is_the_same_category(label):
    spellings = ["Red", "\uff32\uff45\uff44", "blue"]
    table = [row | {"colour": spellings[i % 3]} for i, row in enumerate(plants(2, TWO_KINDS))]
    assert "'colour' as 2 categories" in label(table)[1]


def test_the_user_is_told_which_columns_counted(label):
    noise = np.random.default_rng(1).normal(size=60)
    labels = {row: list(CENTRES)[row // 30] for row in range(0, 60, 3)}
    table = [{"noise": f"{x:.3f}"} | row for x, row in zip(noise, plants(2, labels), strict=True)]
    (line,) = (line for line in label(table)[1].splitlines() if "each column counted" in line)
    assert line.index("noise") > max(line.index("height"), line.index("leaves"))


def test_the_decision_is_an_option(tmp_path, capsys):
    """On a chain with labels at 0 and 10, the largest score gives "a" only the points up to 5."""
    kinds = {0: "a", 10: "b"}
    rows = [{"x": f"{x}.5", "kind": kinds.get(x, "")} for x in range(60)]
    (tmp_path / "in.csv").write_text(as_text(rows))
    words = ["label", str(tmp_path / "in.csv"), "-o", str(tmp_path / "out.csv")]
    words += ["--label-column", "kind", "--n-neighbors", "2", "--keep", "x"]

    def rows_of_a(*options):
        assert main([*words, *options]) == 0
        written = csv.DictReader((tmp_path / "out.csv").read_text().splitlines())
        return sum(row["predicted_label"] == "a" for row in written)

    assert rows_of_a("--method", "glm") <= 6
    assert rows_of_a("--method", "glm", "--decision", "mass") >= 9
    assert main([*words, "--method", "poisson", "--decision", "mass"]) != 0
    assert "no mass to divide by" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("rows", "sentence"),
    [
        ([0, 30], "With one label per class, there are too few to tell"),
        ([0, 1, 2, 30, 31], "Of 5 held-out labels, 5 were predicted right. That is too few"),
        ([*range(15), *range(30, 35)], "100% were predicted right. .* commonest class gets 75%"),
    ],
)
def test_it_says_how_accurate_it_is(label, rows, sentence):
    _, notes, _ = label(plants(2, {row: TRUTH[row] for row in rows}))
    assert re.search(sentence, notes)
