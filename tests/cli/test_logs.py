def test_all_nodes_in_order(cli):
    cli("run --topology square -n 3")
    nodes = cli("logs --json").json
    assert [node["node"] for node in nodes] == [[row, col] for row in range(3) for col in range(3)]
    assert [node["woke_at"] for node in nodes] == [1, 2, 3, 2, 3, 4, 3, 4, 5]
    assert {(node["fired_at"], node["worker"]) for node in nodes} == {(5, 0)}
    assert cli("logs").out.splitlines()[7].split()[:3] == ["1,2", "4", "5"]


def test_one_nodes_history(cli):
    cli("run -n 2")
    [node] = cli("logs --node 1 --json").json
    assert [(tick["state"], tick["received"], tick["sent"]) for tick in node["history"]] == [
        ("latent", [0, None], [0, None]),
        ("waiting", [1, None], [1, None]),
        ("firing", [1, None], [0, None]),
    ]
    assert cli("logs --node 1").out.splitlines()[-1].split() == ["3", "1", "-", "0", "-", "firing"]


def test_without_history_it_says_how_to_get_one(cli):
    cli("run --engine array")
    done = cli("logs --node 1")
    assert done.status == 0
    assert cli(done.err.split("fsspnet ")[1]).status == 0
    assert "firing" in cli("logs --node 1").out


def test_an_earlier_run_can_be_named(cli):
    earlier = cli("run -n 3 --out elsewhere --json").json["run_dir"]
    cli("run -n 5 --out elsewhere")
    assert len(cli("logs --json", earlier).json) == 3
    assert len(cli("logs --json elsewhere").json) == 5
    assert cli("logs elsewhere --node 5").status == 2
