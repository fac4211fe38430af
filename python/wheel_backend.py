"""Builds the distributions, as pip's build backend (PEP 517 and 660).

A wheel has the package, and cayleyctl compiled for GOOS and GOARCH. The backend needs only Go and the standard
library, so that a build downloads nothing but Go modules.
"""

from __future__ import annotations

import base64
import hashlib
import io
import os
import re
import shutil
import stat
import subprocess
import tarfile
import tempfile
import zipfile
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent / "cayleyd"
CLONE = PACKAGE.parent.parent

PROGRAM = "./cmd/cayleyctl"
NOTICES = "./cmd/internal/notices"

# Has `go list` print the files of our own packages.
SOURCES_TEMPLATE = "{{if and .Module .Module.Main}}" + "".join(
    "{{range .%s}}{{$.Dir}}/{{println .}}{{end}}" % kind for kind in ("GoFiles", "SFiles", "HFiles", "EmbedFiles")
) + "{{end}}"

# On Linux the program loads glibc, to look for Vulkan. Go needs macOS 12.
PLATFORM_TAGS = {
    "linux/amd64": "manylinux_2_17_x86_64",
    "linux/arm64": "manylinux_2_17_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
}

METADATA = """\
Metadata-Version: 2.1
Name: cayleyd
Version: {version}
Summary: Short paths in the Cayley graphs of permutation puzzles
License: MIT
Requires-Python: >=3.9
Classifier: Typing :: Typed
Description-Content-Type: text/markdown

{manual}"""

WHEEL = """\
Wheel-Version: 1.0
Generator: cayleyd
Root-Is-Purelib: false
Tag: {tag}
"""

ENTRY_POINTS = """\
[console_scripts]
cayleyctl = cayleyd._program:main
"""


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    """Writes the wheel, and returns its file name."""
    files = {f"cayleyd/{path.name}": path.read_bytes() for path in package_files()}
    return write_wheel(Path(wheel_directory), files, "cayleyd")


def build_editable(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    """Writes a wheel that has only the program, and leads Python to the package in the clone."""
    files = {"cayleyd.pth": os.fsencode(PACKAGE.parent) + b"\n", "_cayleyd_program/__init__.py": b""}
    return write_wheel(Path(wheel_directory), files, "_cayleyd_program")


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    """Writes all that a wheel is built from, laid out as in a clone, and returns the archive's file name."""
    check_tools()
    files = {path.relative_to(CLONE).as_posix(): path.read_bytes() for path in source_files()}
    files["PKG-INFO"] = metadata()
    name = f"cayleyd-{version()}"
    with tarfile.open(Path(sdist_directory) / f"{name}.tar.gz", "w:gz") as archive:
        for path, content in sorted(files.items()):
            entry = tarfile.TarInfo(f"{name}/{path}")
            entry.size = len(content)
            entry.mtime = int((CLONE / "go.mod").stat().st_mtime)
            archive.addfile(entry, io.BytesIO(content))
    return f"{name}.tar.gz"


def check_tools() -> None:
    if not (CLONE / "go.mod").is_file():
        raise SystemExit(f"cayleyd: {CLONE} has no go.mod; build from a whole clone, not from a copy of python/")
    if shutil.which("go") is None:
        raise SystemExit("cayleyd: building needs Go on the PATH; without Go, install a wheel built elsewhere")


def version() -> str:
    return str(re.findall(r'__version__ = "(.+)"', (PACKAGE / "__init__.py").read_text("utf-8"))[0])


def metadata() -> bytes:
    return METADATA.format(version=version(), manual=(CLONE / "docs" / "python.md").read_text("utf-8")).encode()


def package_files() -> list[Path]:
    return [*sorted(PACKAGE.glob("*.py")), PACKAGE / "py.typed"]


def source_files() -> list[Path]:
    """Leaves out the tests, and whatever else the user keeps in the clone, such as a virtual environment."""
    files = [CLONE / name for name in ("go.mod", "go.sum", "LICENSE", "README.md", "pyproject.toml", "docs/python.md")]
    files += [Path(__file__).resolve(), *package_files()]
    for target in PLATFORM_TAGS:
        system, processor = target.split("/")
        arguments = ["list", "-buildvcs=false", "-deps", "-f", SOURCES_TEMPLATE, PROGRAM, NOTICES]
        listing = go(*arguments, GOOS=system, GOARCH=processor)
        files += [Path(line).resolve() for line in listing.splitlines() if line]
    return files


def write_wheel(folder: Path, files: dict[str, bytes], program_package: str) -> str:
    """Adds the program and the metadata to some files, and returns the wheel's name."""
    check_tools()
    tag = "py3-none-" + platform_tag()
    info = f"cayleyd-{version()}.dist-info"
    program, notices = compile_program()
    files[f"{program_package}/bin/cayleyctl"] = program
    files[f"{info}/METADATA"] = metadata()
    files[f"{info}/WHEEL"] = WHEEL.format(tag=tag).encode()
    files[f"{info}/entry_points.txt"] = ENTRY_POINTS.encode()
    files[f"{info}/LICENSE"] = (CLONE / "LICENSE").read_bytes()
    files[f"{info}/THIRD-PARTY-NOTICES"] = notices
    record = [record_line(name, content) for name, content in files.items()]
    files[f"{info}/RECORD"] = "\n".join([*record, f"{info}/RECORD,,\n"]).encode()

    wheel_name = f"cayleyd-{version()}-{tag}.whl"
    with zipfile.ZipFile(folder / wheel_name, "w") as wheel:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            mode = 0o755 if "/bin/" in name else 0o644
            entry.external_attr = (stat.S_IFREG | mode) << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return wheel_name


def go(*arguments: str, **variables: str) -> str:
    environment = {**os.environ, "CGO_ENABLED": "0", **variables}
    return subprocess.check_output(["go", *arguments], cwd=CLONE, env=environment, encoding="utf-8", errors="replace")


def platform_tag() -> str:
    target = "/".join(go("env", "GOOS", "GOARCH").split())
    if target not in PLATFORM_TAGS:
        raise SystemExit(f"cayleyd: there is no wheel for {target}, only for {', '.join(PLATFORM_TAGS)}")
    return PLATFORM_TAGS[target]


def compile_program() -> tuple[bytes, bytes]:
    """Returns cayleyctl, which carries the daemon too, and the licences of the code in it."""
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder) / "cayleyctl"
        flags = f"-s -w -X github.com/cayleyd/cayleyd/daemon/api.version={version()}"
        go("build", "-buildvcs=false", "-ldflags", flags, "-o", str(program), PROGRAM)
        notices = go("run", "-buildvcs=false", NOTICES, str(program), GOOS="", GOARCH="")
        return program.read_bytes(), notices.encode()


def record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=")
    return f"{name},sha256={digest.decode()},{len(content)}"
