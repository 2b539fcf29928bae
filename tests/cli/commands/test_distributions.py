import pytest

LINKS = "from,to\na,b\nb,c\n"
LOADS = "name,load\nb,5\nc,2.4\n"


def test_the_losses_have_their_chances_and_their_tails(symrel):
    line = "loss-distribution links.csv --source a -p 1/2 --node-table loads.csv --weight load --exact --json"
    data = symrel(line, links_csv=LINKS, loads_csv=LOADS).json
    assert [tuple(row.values()) for row in data["losses"]] == [
        (0, "1/4", "1"),
        ("12/5", "1/4", "3/4"),
        ("37/5", "1/2", "1/2"),
    ]
    data = symrel(f"{line} --step 1 --up-to 3").json
    assert ([row["loss"] for row in data["losses"]], data["beyond"], data["mean"]) == ([0, 2], "1/2", None)


def test_the_losses_are_printed_with_their_mean_or_their_rest(symrel):
    assert (
        symrel("loss-distribution links.csv --source a -q 0.1", links_csv=LINKS).facts["mean loss"] == "0.29"
    )
    assert symrel("loss-distribution links.csv --source a -q 0.1 --up-to 1").facts["above 1"] == "0.1"


def test_the_components_of_k4(symrel):
    assert symrel("components complete:4 -p 1/2 --exact --csv").out.split() == [
        "components,probability",
        *("1,19/32", "2,19/64", "3,3/32", "4,1/64"),
    ]


def test_the_split_reliability_of_a_path(symrel):
    data = symrel("partitions links.csv -t a -t c -p p --symbol p --spanning --json", links_csv=LINKS).json
    assert [row["partition"] for row in data["partitions"]] == [[["a", "c"]], [["a"], ["c"]]]
    assert data["partitions"][0]["probability"] == "p**2"


def test_the_tutte_polynomial_of_a_triangle(symrel):
    assert symrel("tutte cycle:3 --csv").out.split() == ["x,y,coefficient", "2,0,1", "1,0,1", "0,1,1"]
    assert symrel("tutte petersen").facts["T(1, 1)"] == "2000"


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("loss-distribution petersen -p 0.9", "Give --source"),
        ("loss-distribution petersen -p 0.9 --source 0 --step 0", "--step is 0"),
        (
            "loss-distribution petersen -p 0.9 --source 0 --survivors",
            "'symrel loss-distribution' does not take",
        ),
        ("components petersen -p 0.9 -D 2", "does not take --diameter"),
        ("components petersen -p 0.9 -t 1", "use 'symrel partitions'"),
        ("partitions petersen -t 0 -t 1 -p 0.9 --node-p 0.9", "only edges may fail"),
    ],
)
def test_a_question_outside_the_model_is_refused(symrel, line, reason):
    assert reason in symrel(line).refusal


def test_the_losses_can_be_drawn(symrel, tmp_path):
    assert symrel("draw petersen --kind losses --source 0 -q 0.1 --up-to 4 -o losses.png").code == 0
    assert (tmp_path / "losses.png").read_bytes().startswith(b"\x89PNG")
