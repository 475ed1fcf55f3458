"""Installs a folder's wheel and archive in each way that a reviewer might, and recomputes the paper."""

import hashlib
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

LARGEST_WHEEL = 15_000_000
COMMITTED_OUTPUT = Path(__file__).resolve().parent.parent / "output"
TOOLS = Path(sysconfig.get_path("scripts"))
SCRIPTS = "Scripts" if os.name == "nt" else "bin"

Command = list[str | Path]
# Installs a file in a scratch folder, and gives the command that starts the program.
Installer = Callable[[Path, Path], Command]


def run(command: Command, scratch: Path) -> str:
    """With nothing on the path, so no Rust, and with no earlier installation or cache to draw on."""
    homes = ["PATH", "PIPX_HOME", "PIPX_BIN_DIR", "PIPX_MAN_DIR", "UV_CACHE_DIR", "UV_TOOL_DIR"]
    environment = os.environ | {name: str(scratch / name) for name in homes}
    done = subprocess.run(command, cwd=scratch, env=environment, capture_output=True, encoding="utf-8")
    if done.returncode != 0:
        sys.exit(f"{command} exited with {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


def by_pip(wheel: Path, scratch: Path) -> Command:
    run([sys.executable, "-m", "venv", "venv"], scratch)
    run([scratch / "venv" / SCRIPTS / "python", "-m", "pip", "install", "--no-index", wheel], scratch)
    return [scratch / "venv" / SCRIPTS / "mlfv-report"]


def by_pipx(wheel: Path, scratch: Path) -> Command:
    run([sys.executable, "-m", "pipx", "install", wheel], scratch)
    return [scratch / "PIPX_BIN_DIR" / "mlfv-report"]


def by_uvx(wheel: Path, _: Path) -> Command:
    return [TOOLS / "uvx", "--offline", "--python", sys.executable, "--from", wheel, "mlfv-report"]


def by_unpacking(archive: Path, scratch: Path) -> Command:
    shutil.unpack_archive(archive, scratch / "unpacked")
    (folder,) = (scratch / "unpacked").iterdir()
    return [folder / "mlfv-report"]


def check_installation(install: Installer, file: Path) -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        start = time.monotonic()
        program = install(file, scratch)
        run([*program, "all"], scratch)
        seconds = time.monotonic() - start
        if not (scratch / "output" / "report.html").is_file():
            sys.exit(f"{install.__name__}: no report was written")
        run([*program, "diff", COMMITTED_OUTPUT, "output"], scratch)
        print(f"{install.__name__}: the committed results, {seconds:.1f} s after the start")


def check_checksum(file: Path) -> None:
    expected = f"{hashlib.sha256(file.read_bytes()).hexdigest()}  {file.name}\n"
    if file.with_name(f"{file.name}.sha256").read_text(encoding="utf-8") != expected:
        sys.exit(f"{file.name} does not match its checksum")


def glibc_of(text: str) -> tuple[int, int]:
    """The version in the first platform tag."""
    found = re.search(r"manylinux_(\d+)_(\d+)_", text)
    if found is None:
        sys.exit(f"no manylinux tag in:\n{text}")
    return int(found[1]), int(found[2])


def check_platform_tag(wheel: Path) -> None:
    """auditwheel reads the libraries and the symbols' versions from the binary itself."""
    audit = subprocess.check_output([TOOLS / "auditwheel", "show", wheel], encoding="utf-8")
    _, _, verdict = " ".join(audit.split()).partition("consistent with the following platform tag: ")
    needed = glibc_of(verdict.split('"')[1])
    if needed > glibc_of(wheel.name):
        sys.exit(f"the wheel needs a later glibc than its tag says:\n{audit}")
    print(f"its symbols need glibc {needed[0]}.{needed[1]}")


def main() -> None:
    folder = Path(sys.argv[1]).resolve()
    (wheel,) = folder.glob("*.whl")
    (archive,) = [*folder.glob("*.tar.gz"), *folder.glob("*.zip")]
    size = wheel.stat().st_size
    print(f"{wheel.name}: {size / 1e6:.1f} MB")
    if size > LARGEST_WHEEL:
        sys.exit(f"the wheel may have at most {LARGEST_WHEEL} bytes")
    if sys.platform == "linux":
        check_platform_tag(wheel)
    check_checksum(wheel)
    check_checksum(archive)
    for install in (by_pip, by_pipx, by_uvx):
        check_installation(install, wheel)
    check_installation(by_unpacking, archive)


if __name__ == "__main__":
    main()
