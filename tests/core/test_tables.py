from twintree.core.tables import cached_table


def test_a_table_is_built_once_and_again_when_damaged(tmp_path, monkeypatch):
    monkeypatch.setenv("TWINTREE_CACHE", str(tmp_path))
    builds = []

    def build():
        builds.append(1)
        return [("été", "summer"), ("été", "been"), ("étés", "summers")]

    cached_table("words", "one", build)
    assert cached_table("words", "one", build)["été"] == ["been", "summer"]
    assert len(builds) == 1
    [path] = tmp_path.glob("*.table")
    path.write_bytes(path.read_bytes()[:-20])
    assert cached_table("words", "one", build)["étés"] == ["summers"]
    assert len(builds) == 2
