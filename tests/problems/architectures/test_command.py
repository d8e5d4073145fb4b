def test_the_table_gives_classes_reasons_and_counts(synth):
    result = synth("architectures")
    rows = {line.split()[0]: line for line in result.out.splitlines() if line.startswith("3-")}
    assert result.status == 0
    assert len(rows) == 36
    assert all(word in rows["3-RCU"] for word in ("Table 1", "1 extending leg", "0.190", "kept"))
    assert "beyond" in rows["3-PSP"]
    assert "dropped: large parasitic motion" in rows["3-SPR"]
    assert "dropped: no linear drive" in rows["3-RRS"]
    assert "not a pure force" in rows["3-PCC"]
    assert "In the paper: 23 types" in result.out


def test_json_is_in_metres_with_null_for_what_was_not_reached(synth):
    document = synth("architectures", "--json").json
    types = {each["name"]: each for each in document["types"]}
    assert document["counts"]["in_paper"] == {"valid": 23, "driven": 12, "kept": 7}
    assert 2.67e-4 < types["3-UPU"]["parasitic_motion"] < 2.68e-4
    assert types["3-RRS"]["parasitic_motion"] is None
