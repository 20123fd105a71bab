"""A plain pin, in the crank's axes: in the disc behind z = 0, and in the yoke's slot in front of it."""

import gmsh
from loadpath.shapes import Step, name_region, round_faces, turned


def build(diameter, throw, shank, gap, seat):
    pin = turned([Step(diameter, length) for length in (shank, gap, seat)], start=-shank)
    gmsh.model.occ.translate([pin], throw, 0, 0)
    name_region("shank", round_faces(z=(-shank, 0)))
    name_region("seat", round_faces(z=(gap, gap + seat)))
