"""The command that writes Binder's launch badge."""

import pytest

from tools.binder_badge import launch_link, main

FIRST_LESSON = "?urlpath=lab%2Ftree%2Fnotebooks%2F00_start_here.ipynb"


@pytest.mark.parametrize(
    ("repository", "source"),
    [
        ("owner/name", "gh/owner/name/HEAD"),
        (" https://www.github.com/owner/name/ ", "gh/owner/name/HEAD"),
        ("git@github.com:owner/name.git", "gh/owner/name/HEAD"),
        ("https://github.com/owner/name/tree/term/2", "gh/owner/name/term%2F2"),
        ("https://gitlab.com/group/team/name", "gl/group%2Fteam%2Fname/HEAD"),
        ("https://me:secret@example.org/a/b.git", "git/https%3A%2F%2Fexample.org%2Fa%2Fb.git/HEAD"),
    ],
)
def test_the_link_for_each_way_to_name_a_repository(repository, source):
    assert launch_link(repository) == f"https://mybinder.org/v2/{source}{FIRST_LESSON}"


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_second_badge_replaces_the_first(tmp_path, newline):
    readme = tmp_path / "README.md"
    readme.write_bytes(newline.join(["# Title λ", "", "Words", ""]).encode())
    main(["owner/old", "--readme", str(readme)])
    main(["owner/new", "--ref", "v1", "--readme", str(readme)])
    title, _, badge, *rest = readme.read_bytes().decode().split(newline)
    assert (title, rest) == ("# Title λ", ["", "Words", ""])
    assert badge.endswith(f"](https://mybinder.org/v2/gh/owner/new/v1{FIRST_LESSON})")


@pytest.mark.parametrize("repository", ["", "name", "../name", "/home/me/name", "a b/c", "a/b/c"])
def test_what_is_no_repository_is_refused(tmp_path, capsys, repository):
    readme = tmp_path / "README.md"
    readme.write_text("# Title\n")
    with pytest.raises(SystemExit, match="1"):
        main([repository, "--readme", str(readme)])
    assert "OWNER/NAME" in capsys.readouterr().err
    assert readme.read_text() == "# Title\n"
