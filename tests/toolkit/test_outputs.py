"""A command loses nothing that was there, and writes what the output's name says."""

import csv
import gzip
import io
import os
import stat
from pathlib import Path

import numpy as np
import pytest

from harmonic_extension import extend
from harmonic_toolkit.commands import main

X = [i + 100 * (i > 11) + i * i / 64 for i in range(24)]
LABELS = "x,kind\n" + "".join(f"{x},{ {0: 'a', 23: 'b'}.get(i, '') }\n" for i, x in enumerate(X))
VALUES = "x,v\n0.5,5412345.125\n1.5,\n2.25,\n3.5,5412346.875\n"
LABEL = ["label", "in.csv", "--label-column", "kind"]
EXTEND = ["extend", "values.csv", "--value-column", "v"]


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("in.csv").write_text(LABELS)
    Path("values.csv").write_text(VALUES)

    def command(words, *options, output="out.csv"):
        return main([*words, *options, "-o", output]), *capsys.readouterr()

    return command


def rows_of(path):
    with Path(path).open(newline="") as file:
        return list(csv.DictReader(file))


def save(path, rows, **dialect):
    with Path(path).open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0], **dialect)
        writer.writeheader()
        writer.writerows(rows)


def copies():
    return sorted(path.name for path in Path().glob("*.kept*"))


@pytest.mark.parametrize("is_resaved", [False, True])
def test_labels_typed_into_the_output_survive_the_same_command(run, is_resaved):
    for name in "out.kept.csv", "out.kept-2.csv":
        run(LABEL, "--suggest", "3")
        rows = rows_of("out.csv")
        for row in rows:
            row["kind"] = row["predicted_label"] if row["label_next"] else row["kind"]
        if is_resaved:  # by a spreadsheet, sorted and rounded
            rows = [row | {"x": f"{float(row['x']):.1f}"} for row in rows[::-1]]
        save("out.csv", rows, delimiter=";" if is_resaved else ",")
        typed = Path("out.csv").read_bytes()
        code, _, warned = run(LABEL, "--suggest", "3")
        assert code == 0 and "3 cell(s)" in warned and f"with {name} as the input" in warned
        assert Path(name).read_bytes() == typed != Path("out.csv").read_bytes()


@pytest.mark.parametrize(("row", "label"), [(0, "b"), (1, "a"), (1, "NA")])
def test_a_correction_or_an_unsuggested_label_is_kept(run, row, label):
    run(LABEL)
    rows = rows_of("out.csv")
    rows[row]["kind"] = label
    save("out.csv", rows)
    assert f"from line {row + 2}" in run(LABEL)[2]
    assert rows_of("out.kept.csv") == rows


@pytest.mark.parametrize("row", [0, 1])
def test_a_value_typed_over_a_known_or_a_filled_one_is_kept(run, row):
    run(EXTEND)
    os.utime("values.csv", (0, 0))
    rows = rows_of("out.csv")
    rows[row]["v"] = "5412345.4321"
    save("out.csv", rows)
    assert "out.kept.csv" in run(EXTEND)[2]
    assert rows_of("out.kept.csv") == rows


def test_an_output_that_cannot_be_read_is_kept(run):
    Path("out.csv").write_text('x,kind\n1,"typed\n')
    assert run(LABEL)[0] == 0 and "typed" in Path("out.kept.csv").read_text()


def test_an_untouched_output_is_replaced(run):
    Path("out.csv").write_text("something else")
    for content in LABELS, LABELS, LABELS.replace(",a", ",c"), "x,kind\n7.5,p\n8.5,\n9.5,q\n":
        Path("in.csv").write_text(content)
        assert run(LABEL, "--suggest", "1")[0] == 0
    for content, method in (VALUES, "auto"), (VALUES, "wnll"), (VALUES.replace("46", "47"), "glm"):
        Path("values.csv").write_text(content)
        assert run(EXTEND, "--method", method)[0] == 0
    assert copies() == []


def test_labels_that_were_copied_into_the_input_need_no_keeping(run):
    run(LABEL, "--suggest", "3")
    rows = rows_of("out.csv")
    rows[5]["kind"] = "b"
    save("out.csv", rows[::-1])
    save("in.csv", [{"x": row["x"], "kind": row["kind"]} for row in rows])
    assert run(LABEL)[0] == 0 and copies() == []


def test_a_detour_in_the_output_path_does_not_reach_the_input(run):
    code, _, said = run(LABEL, output="new/../in.csv")
    assert code == 1 and "input file" in said
    assert Path("in.csv").read_text() == LABELS and not Path("new").exists()


@pytest.mark.skipif(os.name != "posix", reason="needs links and modes")
def test_a_link_stays_a_link_and_a_private_file_private(run):
    Path("private.csv").touch(0o600)
    Path("out.csv").symlink_to("private.csv")
    assert run(LABEL)[0] == 0
    assert Path("out.csv").is_symlink() and len(rows_of("private.csv")) == 24
    assert stat.S_IMODE(Path("private.csv").stat().st_mode) == 0o600


def test_a_filled_value_reads_back_as_it_was_computed(run):
    run(EXTEND)
    computed = extend([0.5, 1.5, 2.25, 3.5], [0, 3], [5412345.125, 5412346.875], "auto")
    written = [float(row["v"]) for row in rows_of("out.csv")]
    assert written == computed.tolist()
    np.testing.assert_allclose(written[1], 5412345.125 + 1.75 / 3, rtol=0, atol=1e-4)


@pytest.mark.parametrize("name", ["o.parquet", "o.JSON", "o.xlsx", "o.csv.zip", "o.json.gz"])
def test_another_format_is_refused_before_the_input_is_read(run, name):
    Path("in.csv").unlink()
    code, _, said = run(LABEL, output=name)
    assert code == 2 and ".csv or .tsv" in said and not Path(name).exists()


def test_gzip_and_names_that_promise_no_format(run):
    for name in "out.csv", "out.txt", "out", "out.csv.gz", "out.tsv.gz", "./-":
        assert run(LABEL, output=name)[0] == 0
    plain = Path("out.csv").read_bytes()
    assert {Path(name).read_bytes() for name in ("out.txt", "out", "-")} == {plain}
    assert gzip.decompress(Path("out.csv.gz").read_bytes()) == plain
    assert gzip.decompress(Path("out.tsv.gz").read_bytes()) == plain.replace(b",", b"\t")

    packed = gzip.compress(LABELS.encode())
    Path("in.csv").write_bytes(packed)
    assert run(LABEL, output="again.csv")[0] == 0 and Path("again.csv").read_bytes() == plain
    Path("in.csv").write_bytes(packed[:-20])
    assert "damaged gzip" in run(LABEL)[2]


@pytest.mark.parametrize("words", [[*LABEL, "--suggest", "2"], EXTEND])
def test_standard_streams_carry_the_table_alone(run, monkeypatch, words):
    run(words)
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(Path(words[1]).read_bytes())))
    code, table, notes = run([words[0], "-", *words[2:]], output="-")
    assert code == 0 and table.encode() == Path("out.csv").read_bytes()
    assert "standard output" in notes and not Path("-").exists()


@pytest.mark.parametrize(
    "words",
    [
        [*LABEL, "--method", "nope"],
        [*EXTEND, "--method", "poisson"],
        [*LABEL, "--suggest", "0"],
        [*EXTEND, "--n-neighbors", "0"],
        [*LABEL, "--delimiter", "ab"],
        [*LABEL, "--encoding", "klingon"],
        [*LABEL, "--class-sizes", "many"],
        [*LABEL, "--method", "auto", "--decision", "mass"],
        [*LABEL, "--method", "poisson", "--decision", "mass"],
        [*LABEL, "--prompt", "query: "],
    ],
    ids=lambda words: " ".join(words[4:]),
)
def test_a_bad_option_has_the_status_2(run, words):
    code, _, said = run(words)
    assert code == 2 and said.count("\n") == 1


@pytest.mark.parametrize(
    ("words", "ignored"),
    [
        ([*LABEL, "--method=auto", "--graph=knn", "--n-neighbors=5"], ["--graph", "--n-neighbors"]),
        ([*LABEL, "--method=auto", "--balance-labels"], ["--balance-labels"]),
        ([*LABEL, "--method=poisson", "--balance-labels", "--graph=full", "--n-neighbors=5"], []),
        ([*EXTEND, "--graph=knn", "--n-neighbors=2"], ["--graph", "--n-neighbors"]),
        ([*EXTEND, "--method=glm", "--dimension=1"], ["--dimension"]),
        ([*EXTEND, "--dimension=1"], []),
    ],
)
def test_each_ignored_option_gets_one_warning(run, words, ignored):
    code, _, said = run(words)
    warnings = [line.split() for line in said.splitlines() if "has no effect with --" in line]
    assert code == 0 and [line[3] for line in warnings] == ignored


def test_a_placeholder_beside_blank_labels_is_named(run):
    Path("in.csv").write_text(LABELS.replace(",\n", ",not assigned\n", 20))
    assert "pass --unlabelled 'not assigned'" in run(LABEL)[2]
