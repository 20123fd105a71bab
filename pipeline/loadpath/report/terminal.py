"""The verdict table in the terminal."""

from pathlib import Path
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from loadpath.report.numbers import digits

_STYLES = {"pass": "green", "unsure": "yellow", "fail": "bold red"}


def print_verdict(summary: dict[str, Any], details: Path) -> None:
    console = Console(highlight=False)
    table = Table(
        "part", "case", "verdict", "MPa", "safety", "mm", "limit", "mesh", box=box.SIMPLE_HEAD, pad_edge=False
    )
    remarks = []
    for name, part in summary["parts"].items():
        remarks += [f"{name}: {note}" for note in part["notes"]]
        for case_name, case in (part["cases"] or {"": {"verdict": part["verdict"], "checks": [], "notes": []}}).items():
            limits = {check["name"]: check["limit"] for check in case["checks"]}
            values = [case.get(key) for key in ("design_stress_MPa", "safety_factor", "max_displacement_mm")]
            cells = [digits(value) for value in (*values, limits.get("deflection"), part["mesh"]["quality_mean"])]
            table.add_row(Text(name), Text(case_name), Text(case["verdict"], _STYLES[case["verdict"]]), *cells)
            reasons = [check["reason"] for check in case["checks"] if check["verdict"] != "pass"]
            remarks += [f"{name}, {case_name}: {text}" for text in reasons + case["notes"]]
    if summary["parts"]:
        console.print(table)
    for remark in remarks:
        console.print(Text(remark))
    if mechanism := summary.get("mechanism"):
        torque, power = digits(mechanism["peak_drive_torque_Nm"]), digits(mechanism["peak_power_W"])
        console.print(f"The drive peaks at {torque} N·m and {power} W.")
    verdict = Text(summary["verdict"], _STYLES[summary["verdict"]])
    console.print(Text.assemble("Verdict: ", verdict, f". See {details}"), soft_wrap=True)
