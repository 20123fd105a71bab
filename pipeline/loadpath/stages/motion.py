"""The mechanism, with its links' masses from their parts, to its history and its figures."""

from loadpath.design.folder import PARAMS
from loadpath.errors import located
from loadpath.history.table import write_table
from loadpath.mechanism.figures import figures
from loadpath.stages.arrays import read_mesh
from loadpath.stages.files import Layout, read_json, replacing, write_json
from loadpath.stages.inputs import bare_structure, restored_simulation, stored_body


def motion(layout: Layout) -> None:
    plan = read_json(layout.plan("motion"))
    bodies = {
        part: stored_body(bare_structure(part, read_mesh(layout.meshes / part), makeup).own_body())
        for part, makeup in plan["weighed"].items()
    }
    inputs = {"mechanism": plan["mechanism"], "bodies": bodies} if plan["mechanism"] else {}
    with replacing(layout.motion) as draft, located(PARAMS, "mechanism"):
        write_json(draft / "inputs.json", inputs)
        for part, follows in plan["parts"].items():
            write_json(draft / layout.motion_for(part).relative_to(layout.motion), inputs if follows else {})
        summary = None
        if simulation := restored_simulation(inputs):
            result = simulation.run()
            summary = figures(simulation, result)
            write_table(result.history(), draft / "mechanism.csv")
        write_json(draft / "mechanism.json", summary)
