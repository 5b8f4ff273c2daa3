"""A script's `/` is its folder. Every path here names something in the test's own folder."""

import errno

import pytest

CALLS = [
    "open(p).read()",
    "open(p, 'w')",
    "io.open(p, 'a')",
    "os.stat(p)",
    "os.remove(p)",
    "os.unlink(p.encode())",
    "os.rename(p, 'mine')",
    "os.rename('data', p)",
    "os.mkdir(p + '2')",
    "os.listdir(p[:-5])",
    "os.chdir(p[:-5])",
    "logging.FileHandler(p, 'w')",
    "logging.basicConfig(filename=p)",
]


def test_files_work_as_on_a_board(run, tmp_path):
    source = """
        import uos as os
        assert os.listdir("/") == ["main.py"]
        os.mkdir("/logs")
        os.chdir("logs")
        with open("a", "w") as file:
            file.write("é\\n")
        os.rename("a", "../b")
        print(os.getcwd(), os.stat("/b")[:7], list(os.ilistdir(".."))[:2])
        os.remove("/logs")
        try:
            open("/none")
        except OSError as error:
            print(error.args)
    """
    assert run(source).splitlines() == [
        "/logs (32768, 0, 0, 0, 0, 0, 3) [('b', 32768, 0, 3), ('logs', 16384, 0, 0)]",
        "(2,)",
    ]
    assert (tmp_path / "flash" / "b").read_bytes() == "é\n".encode()


@pytest.mark.parametrize(
    ("path", "code"),
    [
        ("../outside/kept", errno.EINVAL),
        ("/lib/../../outside/kept", errno.EINVAL),
        ("link/kept", errno.EACCES),
        ("{outside}/kept", errno.ENOENT),
    ],
)
def test_no_call_leaves_the_folder(run, tmp_path, path, code):
    outside = tmp_path / "outside"
    outside.mkdir()
    (outside / "kept").write_text("the user's")
    (tmp_path / "flash").mkdir()
    try:
        (tmp_path / "flash" / "link").symlink_to(outside)
    except OSError:
        pytest.skip("this system allows no links")
    source = f"""
        import io, logging, os
        p = {path.format(outside=outside.as_posix().removeprefix(outside.drive))!r}
        for call in {CALLS}:
            try:
                print(call, eval(call))
            except OSError as error:
                print(error.errno)
    """
    assert run(source, {"data": ""}).split() == [str(code)] * len(CALLS)
    assert [(file.name, file.read_text()) for file in outside.iterdir()] == [("kept", "the user's")]


def test_the_folder_itself_stays(run):
    with pytest.raises(OSError, match="EINVAL"):
        run("import os\nos.remove('main.py')\nos.rmdir('.')")


def test_a_test_s_own_files_are_the_host_s(run, tmp_path):
    run("pass")
    import os

    assert os.listdir(tmp_path) == ["flash"]
