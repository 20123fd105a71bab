"""The stages of dvc.yaml, run in order without DVC. A stage is skipped where nothing that it reads has changed."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any, TypeAlias

from loadpath.stages.files import Layout, digest, read_json

Progress: TypeAlias = Callable[[str], AbstractContextManager[Any]]  # shown while the named stage runs


@dataclass(frozen=True)
class Stage:
    name: str
    part: str
    reads: list[Path]
    writes: list[Path]

    @property
    def title(self) -> str:
        return f"{self.name}@{self.part}" if self.part else self.name


def stages(layout: Layout, parts: list[str], report: bool = True) -> list[Stage]:
    at = layout
    found = [Stage("mesh", p, [at.plan("mesh", p)], [at.meshes / p]) for p in parts]
    found.append(Stage("motion", "", [at.plan("motion"), at.meshes], [at.motion]))
    found += [Stage("solve", p, [at.plan("solve", p), at.meshes / p, at.motion_for(p)], [at.parts / p]) for p in parts]
    found.append(Stage("size", "", [at.plans, at.motion, at.parts], [at.sizing]))
    found.append(Stage("summarise", "", [at.plans, at.motion, at.parts, at.sizing], [at.summary, at.metrics, at.plots]))
    if report:
        found += [Stage("draw", p, [at.parts / p], [at.pictures / p]) for p in parts]
        found.append(Stage("report", "", [at.plans, at.summary, at.motion, at.parts, at.pictures], [at.report]))
    return found


def run_stage(layout: Layout, name: str, part: str = "") -> None:
    # Imported only now, since each DVC stage is a process that pays for all it imports.
    stage = getattr(import_module(f"loadpath.stages.{name}"), name)
    try:
        stage(layout, part) if part else stage(layout)
    except BaseException:
        layout.withdraw_verdict()
        raise


def _plan(layout: Layout) -> list[str]:
    run_stage(layout, "plan")
    return list(read_json(layout.plan("motion"))["parts"])


def run(layout: Layout, report: bool = True, progress: Progress = nullcontext) -> dict[str, Any]:
    """Returns the summary."""
    _bring_up_to_date(layout, stages(layout, _plan(layout), report), progress)
    return dict(read_json(layout.summary))


def run_part(layout: Layout, part: str, progress: Progress = nullcontext) -> None:
    """Only what one part's results need."""
    every = stages(layout, _plan(layout), report=False)
    meshed = {part, *read_json(layout.plan("motion"))["weighed"]}
    needed = {"motion", f"solve@{part}", *(f"mesh@{name}" for name in meshed)}
    _bring_up_to_date(layout, [stage for stage in every if stage.title in needed], progress)


def _bring_up_to_date(layout: Layout, chosen: list[Stage], progress: Progress) -> None:
    for stage in chosen:
        stamp = layout.results / ".done" / stage.title
        if not stamp.is_file() or stamp.read_text() != digest(stage.reads + stage.writes):
            with progress(stage.title):
                run_stage(layout, stage.name, stage.part)
            stamp.parent.mkdir(exist_ok=True)
            stamp.write_text(digest(stage.reads + stage.writes))
