"""The crank pin, in the crank's axes. The yoke's mid-plane is z = 0."""

import gmsh
from loadpath.shapes import Step, name_region, round_faces, turned


def build(throw, diameter, collar, seat, gap, web, fillet):
    back = -seat / 2 - gap - web
    steps = [Step(diameter, web), Step(collar, gap - fillet), Step(diameter, seat + fillet)]
    gmsh.model.occ.translate([turned(steps, fillet=fillet, start=back)], throw, 0, 0)
    name_region("shank", round_faces(z=(back, back + web)))
    name_region("seat", round_faces(z=(-seat / 2, seat / 2)))
