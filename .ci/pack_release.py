"""Beside a folder's wheel, writes a plain archive of the same binary, and a checksum for each."""

import hashlib
import shutil
import sys
import tempfile
import zipfile
from pathlib import Path, PurePosixPath

EXECUTABLE = 0o755


def write_archive(wheel: Path) -> Path:
    """One folder with the binary, its licences and the list of its crates."""
    _, version, _, _, platforms = wheel.stem.split("-")
    name = f"mlfv-report-{version}-{platforms.split('.')[0]}"
    with tempfile.TemporaryDirectory() as scratch, zipfile.ZipFile(wheel) as contents:
        folder = Path(scratch, name)
        folder.mkdir()
        for member in map(PurePosixPath, contents.namelist()):
            if {"scripts", "licenses", "sboms"}.isdisjoint(member.parts):
                continue
            target = folder / member.name
            target.write_bytes(contents.read(str(member)))
            if "scripts" in member.parts:
                target.chmod(EXECUTABLE)
        kind = "zip" if platforms.startswith("win") else "gztar"
        return Path(shutil.make_archive(str(wheel.with_name(name)), kind, scratch, name))


def write_checksum(path: Path) -> None:
    """In the form that `sha256sum --check` reads."""
    digest = hashlib.sha256(path.read_bytes()).hexdigest()
    path.with_name(f"{path.name}.sha256").write_bytes(f"{digest}  {path.name}\n".encode())


def main() -> None:
    (wheel,) = Path(sys.argv[1]).resolve().glob("*.whl")
    write_checksum(wheel)
    write_checksum(write_archive(wheel))


if __name__ == "__main__":
    main()
