"""The command line."""

import sys
import textwrap
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.text import Text

from loadpath.errors import InputError, unknown

app = typer.Typer(
    help="Tells a machine designer whether each part of a moving machine will hold.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
Folder = Annotated[Path, typer.Argument(metavar="DIR", help="The design folder.")]


@contextmanager
def _reporting_errors() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        print(error, file=sys.stderr)
        raise typer.Exit(2) from None
    except OSError as error:
        remedy = "Check that the folder can be written to and that the disk has room."
        print(InputError(f"{error.strerror or error}.", remedy, file=error.filename or ""), file=sys.stderr)
        raise typer.Exit(2) from None


@contextmanager
def _progress(title: str) -> Iterator[None]:
    console, start = Console(), time.monotonic()
    with console.status(Text(title)):
        yield
    console.print(Text(f"{title:<28}{time.monotonic() - start:6.1f} s"))


@app.command()
def init(
    folder: Folder,
    example: Annotated[str, typer.Option(metavar="NAME", help="The design to start from.")] = "keg-agitator",
) -> None:
    """Write a working design folder."""
    from loadpath.stages import scaffold

    with _reporting_errors():
        scaffold.init(folder, example)
    print(f"Wrote {folder}. Edit its params.yaml, then run `loadpath run` or `dvc repro` there.")


@app.command()
def run(
    folder: Folder = Path(),
    no_report: Annotated[bool, typer.Option("--no-report", help="Skip the pictures and report.html.")] = False,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 unless the verdict is pass.")] = False,
) -> None:
    """Analyse a design, without DVC or git."""
    from loadpath.report.terminal import print_verdict
    from loadpath.stages import runner
    from loadpath.stages.files import Layout

    layout = Layout(folder)
    with _reporting_errors():
        summary = runner.run(layout, not no_report, _progress)
    print_verdict(summary, layout.summary if no_report else layout.report)
    if strict and summary["verdict"] != "pass":
        raise typer.Exit(1)


@app.command()
def verdict(folder: Folder = Path()) -> None:
    """Print the verdict table of the last run."""
    from loadpath.report.terminal import print_verdict
    from loadpath.stages.files import Layout, read_json

    layout = Layout(folder)
    with _reporting_errors():
        print_verdict(read_json(layout.summary), layout.report if layout.report.exists() else layout.summary)


@app.command()
def export(
    folder: Folder,
    part: str,
    case: str,
    calculix: Annotated[Path, typer.Option(metavar="FILE.inp", help="The CalculiX deck to write.")],
) -> None:
    """Write one case for another solver, to get a second opinion."""
    from loadpath.stages.export import export_calculix
    from loadpath.stages.files import Layout

    with _reporting_errors():
        export_calculix(Layout(folder), part, case, calculix, _progress)
    print(f"Wrote {calculix}")


@app.command()
def verify(
    page: Annotated[Path | None, typer.Option(metavar="FILE.md", help="Also write the results as Markdown.")] = None,
) -> None:
    """Solve the published benchmarks, and print computed against reference."""
    from loadpath.verify import benchmark, table

    results = []
    print(table.HEADING)
    with _reporting_errors():
        for problem in table.BENCHMARKS:
            results.append(benchmark.solve(problem))
            print(f"{problem.name} ({problem.source})", *map(table.line, results[-1]), sep="\n", flush=True)
            if problem.remark:
                print(textwrap.indent(textwrap.fill(problem.remark, 90), "    "))
        if page:
            page.write_text(table.page(results), encoding="utf-8")
    misses = sum(not result.passes for group in results for result in group)
    judged = sum(result.reading.tolerance is not None for group in results for result in group)
    print(f"{judged - misses} of {judged} values agree with their references.")
    if misses:
        raise typer.Exit(1)


@app.command(hidden=True)
def stage(name: str, part: Annotated[str, typer.Argument()] = "") -> None:
    """Run one stage of dvc.yaml in the current folder."""
    from loadpath.stages import runner
    from loadpath.stages.files import Layout

    layout = Layout(Path())
    names = ["plan", *dict.fromkeys(stage.name for stage in runner.stages(layout, ["part"]))]
    with _reporting_errors():
        if name not in names:
            raise unknown("stage", name, names)
        with _progress(f"{name}@{part}" if part else name):
            runner.run_stage(layout, name, part)
