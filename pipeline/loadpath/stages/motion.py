"""The mechanism, with its links' masses from their parts, to its history and its figures."""

from loadpath.design.folder import PARAMS
from loadpath.design.mechanism import Mechanism
from loadpath.errors import located
from loadpath.history.table import write_table
from loadpath.mechanism.figures import figures
from loadpath.mechanism.simulate import Simulation
from loadpath.stages.files import Layout, read_json, read_mesh, replacing, write_json
from loadpath.stages.inputs import bare_structure, restored_body, stored_body


def motion(layout: Layout) -> None:
    plan = read_json(layout.plan("motion"))
    bodies = {
        part: stored_body(bare_structure(part, read_mesh(layout.meshes / part), makeup).own_body())
        for part, makeup in plan["weighed"].items()
    }
    with replacing(layout.motion) as draft:
        summary = None
        draft.mkdir()
        if plan["mechanism"]:
            with located(PARAMS, "mechanism"):
                parts = {part: restored_body(body) for part, body in bodies.items()}
                simulation = Simulation(Mechanism.restore(plan["mechanism"]), parts)
                result = simulation.run()
                summary = figures(simulation, result)
            write_table(result.history(), draft / "mechanism.csv")
        write_json(draft / "mechanism.json", summary)
        for part, follows in plan["parts"].items():
            content = {"mechanism": plan["mechanism"], "bodies": bodies} if follows else {}
            write_json(draft / layout.motion_for(part).relative_to(layout.motion), content)
