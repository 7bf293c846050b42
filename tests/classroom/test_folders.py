"""Everything in a folder of hand-ins is either taken or named with a reason."""

from othello_course.classroom.folders import handed_in


def test_links_are_followed_and_whatever_is_left_out_is_named(tmp_path, capsys):
    folder, notes = tmp_path / "in", [f"notes-of-learner-{number}.txt" for number in range(60)]
    for name in ["in/ann/a.ipynb", "elsewhere/b.IPYNB", "in/.c.ipynb", *(f"in/{n}" for n in notes)]:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    (folder / "dee").mkdir()
    links = {"bo": "elsewhere", "ann/loop": "in", "up": ".", "gone": "no", "gone.ipynb": "no"}
    for name, target in links.items():
        (folder / name).symlink_to(tmp_path / target)

    assert list(handed_in(folder, (".ipynb",))) == ["ann/a.ipynb", "bo/b.IPYNB", "gone.ipynb"]
    assert capsys.readouterr().out.splitlines() == [
        "Left out, as a broken link: gone",
        "Left out, as a link to a folder above it: ann/loop, up",
        "Left out, as an empty folder: dee",
        "Left out, as hidden: .c.ipynb",
        f"Left out, as of another kind: {', '.join(sorted(notes))}",
    ]
