"""The wheel, and the examples of the manual."""

import doctest
import os
import re
import subprocess
import sys
import venv

import wheel_backend
from conftest import CLONE

import cayleyd

PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]


def check_solves_without_go(folder, python, command, **variables):
    """Returns where the package was imported from."""
    environment = {"PATH": os.devnull, "CAYLEYD_STATE_DIR": str(folder / "state"), **variables}

    def output(*command):
        return subprocess.check_output(command, env=environment, cwd=folder, text=True)

    try:
        script = "import cayleyd; print(cayleyd.solve('lrx', [2, 1, 3], time=30).path, cayleyd.status()['version'])"
        assert output(python, "-c", script) == f"['X'] {cayleyd.__version__}\n"
    finally:
        output(command, "stop")
    return output(python, "-c", "import cayleyd; print(cayleyd.__path__[0], end='')")


def test_the_source_archive_has_all_that_a_wheel_is_built_from(tmp_path):
    subprocess.run(["tar", "xzf", wheel_backend.build_sdist(str(tmp_path))], cwd=tmp_path, check=True)
    [source] = [path for path in tmp_path.iterdir() if path.is_dir()]
    # Go finds each package and embedded file, or fails. To compile them all again would take minutes.
    script = "import wheel_backend as b; print(*sorted({str(f.relative_to(b.CLONE)) for f in b.source_files()}))"
    files = subprocess.check_output([sys.executable, "-c", script], cwd=source / "python", text=True).split()
    assert set(files) == {str(file.relative_to(CLONE)) for file in wheel_backend.source_files()}
    assert all((source / file).is_file() for file in [*files, "PKG-INFO"])


def test_the_wheel_solves_without_the_clone_and_has_every_licence(tmp_path):
    subprocess.run([*PIP, "wheel", "--no-index", CLONE, "--wheel-dir", tmp_path], check=True)
    [wheel] = tmp_path.glob("*.whl")
    site = tmp_path / "site"
    subprocess.run([*PIP, "install", "--no-index", "--target", site, wheel], check=True)
    package = check_solves_without_go(tmp_path, sys.executable, site / "bin" / "cayleyctl", PYTHONPATH=str(site))
    assert package == str(site / "cayleyd")

    [notices] = [file.read_text("utf-8") for file in site.glob("*.dist-info/THIRD-PARTY-NOTICES")]
    build = subprocess.check_output(["go", "version", "-m", site / "cayleyd" / "bin" / "cayleyctl"], text=True)
    modules = re.findall(r"\tdep\t(\S+)\t(\S+)", build)
    assert modules and [path for path, version in modules if f"\n{path} {version}\n" not in notices] == []
    for text in ["Apache License", "--- NOTICE ---", "The Go Authors", "Bigelow & Holmes"]:
        assert text in notices


def test_an_editable_install_uses_the_clone(tmp_path):
    venv.create(tmp_path / "venv")
    python = tmp_path / "venv" / "bin" / "python"
    subprocess.run([*PIP, "--python", python, "install", "--no-index", "--editable", CLONE], check=True)
    assert check_solves_without_go(tmp_path, python, python.with_name("cayleyctl")) == str(CLONE / "python" / "cayleyd")


def test_the_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```pycon\n(.*?)```", (CLONE / "docs" / "python.md").read_text(), re.DOTALL)
    for text in ["\n".join(blocks), cayleyd.__doc__]:
        examples = doctest.DocTestParser().get_doctest(text, {}, "examples", None, 0)
        failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
        assert attempted > 0 and failed == 0
