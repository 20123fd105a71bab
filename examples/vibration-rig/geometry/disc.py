"""The disc, in the crank's axes, behind the plane z = 0."""

import gmsh
from loadpath.shapes import name_region, round_faces


def build(radius, thickness, bore, pin_diameter, throw):
    occ = gmsh.model.occ
    disc, *holes = (
        (3, occ.addCylinder(x, 0, -thickness, 0, 0, thickness, r))
        for x, r in ((0, radius), (0, bore / 2), (throw, pin_diameter / 2))
    )
    occ.cut([disc], holes)
    name_region("bore", round_faces(x=(-bore, bore), y=(-bore, bore)))
    name_region("pin_hole", round_faces(x=(throw - pin_diameter, throw + pin_diameter)))
