"""A new design folder, copied from one that ships with the program."""

import shutil
import subprocess
from pathlib import Path

import loadpath
from loadpath.errors import InputError, unknown

DEFAULT_EXAMPLE = "keg-agitator"
_DESIGN_FILES = ("params.yaml", "geometry", "loadcases")
_GIT_IGNORE = "__pycache__/\n/results/*\n!/results/metrics.json\n"
_DVC_CONFIG = "[core]\n    analytics = false\n    check_update = false\n"


def _shipped() -> Path:
    """In the installed package; or, in a checkout, the repository itself."""
    package = Path(loadpath.__file__).parent
    return package / "designs" if (package / "designs").is_dir() else package.parents[1]


def examples() -> dict[str, Path]:
    others = sorted((_shipped() / "examples").glob("*/params.yaml"))
    return {DEFAULT_EXAMPLE: _shipped()} | {path.parent.name: path.parent for path in others}


def init(folder: Path, example: str = DEFAULT_EXAMPLE) -> None:
    if example not in examples():
        raise unknown("example", example, examples(), key="--example")
    source = examples()[example]
    files = {
        path.relative_to(source): path.read_bytes()
        for name in _DESIGN_FILES
        for path in (source / name, *(source / name).rglob("*"))
        if path.is_file() and "__pycache__" not in path.parts
    }
    files[Path("dvc.yaml")] = (_shipped() / "dvc.yaml").read_bytes()
    for path in (folder, *(folder / name for name in files)):
        if path.is_file() or (path != folder and (path.exists() or path.is_symlink())):
            raise InputError("this exists, and nothing is overwritten.", "Name a new or empty folder.", file=str(path))
    folder.mkdir(parents=True, exist_ok=True)
    files[Path(".dvc/config")] = (_DVC_CONFIG + ("" if _put_under_git(folder) else "    no_scm = true\n")).encode()
    files[Path(".dvc/.gitignore")] = b"/config.local\n/tmp\n/cache\n"
    files[Path(".gitignore")] = _GIT_IGNORE.encode()
    for name, content in files.items():
        if not (folder / name).exists():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)


def _put_under_git(folder: Path) -> bool:
    """DVC compares results through git, and needs to be told where there is none."""
    if shutil.which("git") is None:
        return False

    def git(*arguments: str) -> int:
        return subprocess.run(["git", *arguments], cwd=folder, capture_output=True).returncode

    tracked_here = git("check-ignore", "dvc.yaml") == 1  # 0 where it is ignored, and 128 outside a repository
    return tracked_here or git("init") == 0
