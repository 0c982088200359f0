from installer import checksums


def test_a_changed_or_lost_file_is_found(tmp_path):
    (tmp_path / "sub").mkdir()
    for name in ("kept", "lost", "sub/é  changed"):
        (tmp_path / name).write_text("abc")
    checksums.write(tmp_path)
    # The digest of "abc" is the first example in FIPS 180-2.
    first = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad  kept\n"
    assert (tmp_path / checksums.NAME).read_text(encoding="utf-8").startswith(first)
    assert checksums.damaged(tmp_path) == []
    (tmp_path / "lost").unlink()
    (tmp_path / "sub/é  changed").write_text("abd")
    assert checksums.damaged(tmp_path) == [tmp_path / "lost", tmp_path / "sub/é  changed"]
