def test_the_worst_pair_comes_first(symrel):
    result = symrel("pairwise grid:1x3 -p 1/2 --exact --json").json
    rows = [(row["from"], row["to"], row["reliability"]) for row in result["pairs"]]
    assert rows == [("0", "2", "1/4"), ("0", "1", "1/2"), ("1", "2", "1/2")]
    assert result["unreliability"] == "3/4"


def test_pairs_whose_reliability_rounds_to_one_are_still_in_order(symrel):
    first = symrel("pairwise grid:1x4 -q 1e-30 --top 1").out.splitlines()[1]
    assert first.split()[:2] == ["0", "3"]
    assert " 3e-30 " in first


def test_processes_give_the_same_table(symrel):
    line = "pairwise petersen -D 3 -p 0.9 --exact --csv"
    assert symrel(f"{line} --jobs 2").out == symrel(line).out != ""


def test_a_dask_cluster_gives_the_same_table(symrel):
    from distributed import LocalCluster

    line = "pairwise grid:2x2 -p 0.9 --exact --csv"
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0", "processes": False}
    with LocalCluster(n_workers=1, threads_per_worker=1, **local) as cluster:
        assert symrel(f"{line} --scheduler {cluster.scheduler_address}").out == symrel(line).out != ""


def test_demands_come_from_a_table_with_their_loss_and_upgrades(symrel):
    files = {"t_csv": "from,to\na,b\nb,c\n", "d_csv": "from,to,Gbit\na,b,3\nc,a,1\n"}
    found = symrel("pairwise t.csv --demands d.csv -p 1/2 --exact --target 50% --json", **files).json
    assert [(row["from"], row["weight"], row["target"]) for row in found["pairs"]] == [
        ("c", 1, "fail"),
        ("a", 3, "pass"),
    ]
    assert (found["expected_loss"], found["failing_pairs"]) == ("9/16", 1)
    assert [(row["name"], row["criticality"]) for row in found["upgrades"]] == [
        ("a -- b", "7/9"),
        ("b -- c", "1/9"),
    ]


def test_an_sndlib_file_has_its_own_demands(symrel, public_data):
    assert symrel(f"pairwise {public_data}/files/polska.txt --demands -q 0.001").facts["demands"] == "66"


def test_a_factor_of_the_diameter_is_one_bound_and_a_stretch_is_one_for_each_pair(symrel):
    whole, each = (
        symrel(f"pairwise cycle:4 -p 1/2 --exact {flags} --json") for flags in ("-D 1.5x", "--stretch 1.5")
    )
    assert "--stretch 1.5 gives each pair its own" in whole.err and not each.err
    assert (whole.json["pairs"][-1]["reliability"], each.json["pairs"][-1]["reliability"]) == ("9/16", "1/2")
