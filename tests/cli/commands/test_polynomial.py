import pytest

BRIDGE = "s a\ns b\na b\na t\nb t\n"


def test_the_triangle(symrel):
    facts = symrel("polynomial complete:3 -p 1/2 --signature --mttf 1 --roots --exact").facts
    del facts["time"], facts["nines"], facts["downtime a year"]
    assert facts == {
        "polynomial": "3*p**2 - 2*p**3",
        "reliability": "1/2  (0.5)",
        "unreliability": "1/2  (0.5)",
        "counts": "0 0 3 1",
        "smallest paths": "3, of 2 edges",
        "smallest cuts": "3, of 2 edges",
        "signature": "0 1 0",
        "mean time to failure": "5/6  (0.833333333333)",
        "roots": "0, 0, 1.5",
    }


@pytest.mark.parametrize(
    ("flags", "text"),
    [
        ("--form failure", "1 - 3*q**2 + 2*q**3"),
        ("-q x --symbol x", "1 - 3*x**2 + 2*x**3"),
        ("--symbol x -t 0 -t 1 -D 1", "x"),
        ("--failing nodes", "p**3"),
    ],
)
def test_forms_and_variables(symrel, flags, text):
    assert symrel(f"polynomial complete:3 {flags} --json").json["reliability"] == text


def test_latex_and_csv(symrel):
    assert symrel("polynomial petersen --latex").out.replace(" ", "").count("2000p^{9}-") == 1
    assert symrel("polynomial complete:3 --csv").out == "k,count,coefficient\n0,0,0\n1,0,0\n2,3,3\n3,1,-2\n"


def test_a_triangle_crosses_a_single_edge_at_one_half(symrel):
    assert symrel("polynomial complete:3 --versus complete:2").facts["crossings"] == "1/2 (0.5)"


def test_a_column_is_refused(symrel):
    assert "not a number or the --symbol" in symrel("polynomial petersen -p availability").refusal


def test_roots_come_with_the_digits_asked_for(symrel):
    assert symrel("polynomial cycle:4 --digits 25").facts["roots"] == "0, 0, 0, 1." + "3" * 24
    assert symrel("polynomial cycle:4 --digits 25 --json").json["roots"][-1] == ["1." + "3" * 24, "0"]
    assert "1.46878-0.357845i" in symrel("polynomial a.txt -t s -t t --digits 6", a_txt=BRIDGE).out


def test_the_h_vector_is_a_form(symrel):
    found = symrel("polynomial complete:4 --form h --json").json
    assert found["coefficients"] == [1, 3, 6, 6]
    assert found["polynomial"] == "p**3*(1 + 3*(1 - p) + 6*(1 - p)**2 + 6*(1 - p)**3)"


def test_the_time_limit_covers_the_roots(symrel, own_clock):
    outcome = symrel("polynomial complete:12 --digits 1000000 --timeout 0.5")
    assert outcome.code == 3 and "limit of 0.5 s" in outcome.err


def test_an_unreliability_below_the_floats_is_warned_of(symrel):
    assert "--exact" in symrel("polynomial petersen -q 1e-110").err


def test_the_terminals_can_be_kept_perfect_while_the_other_vertices_fail(symrel):
    line = "polynomial cycle:4 -t 0 -t 2 --failing nodes --perfect-terminals --signature --exact --json"
    assert (symrel(line).json["counts"], symrel(line).json["signature"]) == ([0, 2, 1], ["0", "1"])


def test_the_other_network_has_perfect_terminals_too(symrel):
    """Two relays side by side, 2p - p², against five rows of two, 1 - (1 - p²)⁵."""
    line = (
        "polynomial theta:2,2 -t 0 -t 1 --failing nodes --perfect-terminals --versus theta:3,3,3,3,3 --json"
    )
    (p,) = (point["value"] for point in symrel(line).json["crossings"])
    assert (1 - p) ** 2 == pytest.approx((1 - p**2) ** 5)
