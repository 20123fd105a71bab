"""The crank, in its own axes: a flat link with a bore for the motor's shaft and one for the pin."""

import gmsh
from loadpath.shapes import name_region, round_faces


def build(throw, width, thickness, face, bore, pin_diameter):
    occ = gmsh.model.occ
    back = -face - thickness

    def disc(x, diameter):
        return (3, occ.addCylinder(x, 0, back, 0, 0, thickness, diameter / 2))

    link = occ.fuse(
        [(3, occ.addBox(0, -width / 2, back, throw, width, thickness))], [disc(0, width), disc(throw, width)]
    )
    occ.cut(link[0], [disc(0, bore), disc(throw, pin_diameter)])
    name_region("bore", round_faces(x=(-bore / 2, bore / 2), y=(-bore / 2, bore / 2)))
    name_region("pin_hole", round_faces(x=(throw - pin_diameter / 2, throw + pin_diameter / 2)))
