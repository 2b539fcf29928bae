import json
import shlex

import pytest

# The files that are not simply read, each with its refusal or its warning.
REFUSED = {
    "one-line-links-a.dat": "may be a whole link",
    "pandas-default-header-a.csv": "the header that pandas gives",
    "two-rows-a.txt": "may run along the rows",
    "sndlib-both-ways-a.txt": "listed in both directions",
    "split-at-blanks-a.txt": "--separator",
    "prolog-facts-a.pl": "a row of a table",
    "formula-cached-zero-a.xlsx": "recalculate",
    "gephi-mixed-gml-a.gml": "--both-ways link",
    "graphology-undirected-a.json": "--both-ways link",
    "pajek-temporal-a.net": "one moment",
    "hash-separated-a.txt": "--separator",
}
WARNED = {
    "mixed-encodings-a.csv": "Use one encoding",
    "out-of-service-a.csv": "--in-service",
    "parallel-count-a.csv": "--parallel",
    "type-translated-a.tsv": "--directed",
}
# The flags that then give the row's value.
SETTLED = {
    "split-at-blanks-a.txt": "--separator gap",
    "hash-separated-a.txt": "--separator '#'",
    "out-of-service-a.csv": "--in-service in_service",
    "parallel-count-a.csv": "--parallel parallel",
    "type-translated-a.tsv": "--directed",
}


@pytest.mark.parametrize(("folder", "size"), [("inputs", 33), ("more-inputs", 35)])
def test_each_awkward_input_gives_its_value_or_an_outcome_that_it_allows(symrel, public_data, folder, size):
    rows = json.loads((public_data / folder / "index.json").read_text())
    assert len(rows) == size
    for row in rows:
        name, line = row["file"], shlex.join([str(public_data / folder / row["file"]), *row["flags"]])
        if name in REFUSED or name in WARNED:
            outcome = symrel(f"reliability {line} --exact")
            warnings = " ".join(text for text in outcome.err.splitlines() if text.startswith("warning"))
            message = (outcome.refusal if name in REFUSED else warnings).replace(name, "")
            assert ("refuse" if name in REFUSED else "warn") in row["expect"], name
            assert (REFUSED | WARNED)[name] in message
            assert any(word in message for word in row.get("cause", [""])), message
            if name not in SETTLED:
                continue
        line += f" {SETTLED.get(name, '')}"
        assert symrel(f"reliability {line} --exact --json").json["reliability"] == row["reliability"], name
        found = symrel(f"info {line} --json").json
        assert all(found[key] == row[key] for key in ("nodes", "edges", "directed")), name


def test_a_row_in_doubt_names_both_flags(symrel):
    assert "--header or --no-header" in symrel("info a.csv", a_csv="hier,dort\nx,y\ny,z\n").refusal


def test_the_terminals_above_a_table_are_used(symrel):
    outcome = symrel("reliability a.txt -p 1/2 --exact --json", a_txt="Terminals = {1, 2}\n1 2\n2 3\n")
    assert outcome.json["reliability"] == "1/2"
