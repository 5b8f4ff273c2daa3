"""firmware/manifest.py, run as MicroPython's build runs it: by a Python with no packages."""

import ast
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from rzled_tools import freezing
from rzled_tools.install.package import package_sources, package_stamp
from rzled_tools.microdot_files import microdot_source

ROOT = Path(__file__).parents[3]
MICRODOT = microdot_source("microdot").parent
MODULES = {path.removeprefix("lib/") for path in package_sources() if path.endswith(".py")}
TWINS = {path for path in MODULES if path.rpartition("/")[0] == "rzled/_kernels"}
STAMPED = "rzled/_frozen.py"

# As tools/manifestfile.py does it, the files are read only after the manifest has run.
BUILD = """
import ast, os, sys
given, sys.path[len(sys.path):] = map(ast.literal_eval, sys.argv[1:])
class Options:
    def defaults(self, **defaults):
        vars(self).update({**defaults, **given})
files = {}
def module(path, base_path):
    files[path] = os.path.join(base_path, path)
exec(open("manifest.py").read(), {"options": Options(), "module": module})
print({path: (file, open(file, "rb").read()) for path, file in files.items()})
"""


def build(packages=(), **options):
    command = [sys.executable, "-I", "-S", "-c", BUILD, repr(options), repr([*map(str, packages)])]
    return subprocess.run(command, cwd=ROOT / "firmware", capture_output=True, text=True)


def frozen(**arguments):
    result = build(**arguments)
    assert result.returncode == 0, result.stderr
    files = ast.literal_eval(result.stdout)
    assert not Path(files[STAMPED][0]).exists()
    return {path: source for path, (_, source) in files.items()}


def generated(files):
    exec(files[STAMPED], names := {})
    return names


def test_it_freezes_rzled_its_page_and_the_microdot_that_pip_installed():
    files = frozen(packages=[MICRODOT.parent])
    assert {path for path in files if path.startswith("rzled/")} == {*MODULES, STAMPED} - TWINS
    assert {f"microdot/{name}.py" for name in ("__init__", "websocket", "sse")} <= set(files)
    assert "microdot/wsgi.py" not in files
    assert generated(files)["PAGE"] == (ROOT / "firmware/rzled/web/page.html").read_bytes()
    assert generated(files)["STAMP"] == package_stamp()


def test_without_web_it_needs_no_microdot():
    files = frozen(web=False)
    assert set(files) == {STAMPED, *(path for path in MODULES if "/web/" not in path)} - TWINS
    assert "PAGE" not in generated(files) and generated(files)["STAMP"] == package_stamp()


def test_risc_v_gets_the_twins_in_place_of_arm_assembly():
    arm, riscv = set(frozen(web=False)), set(frozen(web=False, riscv=True))
    assert arm - riscv == {path for path in MODULES if "/thumb/" in path} and riscv - arm == TWINS


@pytest.mark.parametrize("given", ["clone", "clone/src", "clone/src/microdot"])
def test_a_given_microdot_wins(tmp_path, given):
    shutil.copytree(MICRODOT, tmp_path / "clone/src/microdot")
    (tmp_path / "clone/src/microdot/helpers.py").write_bytes(b"mine")
    files = frozen(packages=[MICRODOT.parent], microdot=str(tmp_path / given))
    assert files["microdot/helpers.py"] == b"mine"


def test_a_missing_microdot_gets_all_three_ways_out(tmp_path):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    (requirement,) = (name for name in project["dependencies"] if name.startswith("microdot"))
    error = build().stderr.splitlines()[-1]
    assert all(way in error for way in (f'pip install "{requirement}"', 'microdot="', "web=False"))
    assert f"not in {tmp_path}" in build([MICRODOT.parent], microdot=str(tmp_path)).stderr


def test_the_stamp_follows_names_and_content_but_not_line_endings(tiny_package):
    module, first = tiny_package / "_fast.py", freezing.stamp_of(tiny_package)
    module.write_bytes(module.read_bytes().replace(b"\n", b"\r\n"))
    assert freezing.stamp_of(tiny_package) == first
    module = module.rename(tiny_package / "_faster.py")
    renamed = freezing.stamp_of(tiny_package)
    module.write_bytes(b"other")
    assert len({first, renamed, freezing.stamp_of(tiny_package)}) == 3
