"""A part's results to pictures. VTK crashes where it finds no way to render, so it runs in a child process."""

import subprocess
import sys
from pathlib import Path

from loadpath.stages.files import Layout, read_json, replacing, write_json

_TIME_LIMIT = 900  # s


def draw(layout: Layout, part: str) -> None:
    with replacing(layout.pictures / part) as draft:
        draft.mkdir()
        command = [sys.executable, "-P", "-m", __name__, str(layout.parts / part), str(draft)]
        try:
            child = subprocess.run(command, capture_output=True, timeout=_TIME_LIMIT, stdin=subprocess.DEVNULL)
            failure = (
                child.stderr.decode(errors="replace").strip().rpartition("\n")[2][:200] if child.returncode else None
            )
        except subprocess.TimeoutExpired:
            failure = "it took too long"
        if failure is not None:
            note = (
                f"The 3D pictures could not be drawn ({failure or 'the renderer crashed'}). On Debian or Ubuntu, "
                "install libegl1 and libgl1-mesa-dri, delete results/pictures and run again."
            )
            write_json(draft / "pictures.json", {"pictures": [], "notes": [note]})


def _serve(results: Path, folder: Path) -> None:
    from loadpath.export.vtu import read_fields
    from loadpath.report.pictures import draw_part
    from loadpath.stages.arrays import read_mesh

    part = read_json(results / "part.json")
    fields = {name: read_fields(results / case["vtu"]) for name, case in part["cases"].items()}
    write_json(
        folder / "pictures.json",
        {
            "pictures": draw_part(read_mesh(results), part, fields, read_json(results / "view.json"), folder),
            "notes": [],
        },
    )


if __name__ == "__main__":
    _serve(Path(sys.argv[1]), Path(sys.argv[2]))
