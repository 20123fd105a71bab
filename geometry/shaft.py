"""The rocker's shaft, along z: a bar with a flat for the cradle, and ends turned down for the bearings."""

from cmath import phase, pi

import gmsh
from loadpath.shapes import Step, name_region, round_faces, turned


def build(diameter, journal_diameter, span, bearing_width, fillet, flat_depth, base_length, keg_centre):
    occ = gmsh.model.occ
    shoulder = (span - bearing_width) / 2 - 2 * fillet  # the bearing stands clear of the fillet
    end = [Step(journal_diameter, bearing_width), Step(journal_diameter, 2 * fillet)]
    bar = turned([*end, Step(diameter, 2 * shoulder), *end[::-1]], fillet=fillet, start=-(span + bearing_width) / 2)

    # The flat faces the keg, and runs from shoulder to shoulder. The cradle's base covers the middle of it.
    flat, angle = diameter / 2 - flat_depth, phase(complex(*keg_centre))
    cutter = (3, occ.addBox(flat, -diameter, -span, diameter, 2 * diameter, 2 * span))
    width = 2 * ((diameter / 2) ** 2 - flat**2) ** 0.5
    mark = (2, occ.addRectangle(-base_length / 2, -width / 2, flat, base_length, width))
    occ.rotate([mark], 0, 0, 0, 0, 1, 0, pi / 2)
    occ.rotate([bar, cutter, mark], 0, 0, 0, 0, 0, 1, angle)
    seat = occ.fragment(occ.cut([bar], [cutter])[0], [mark])[1][-1]

    name_region("seat", seat)
    for name, z in (("left_journal", -span / 2), ("right_journal", span / 2)):
        name_region(name, round_faces(z=(z - bearing_width / 2, z + bearing_width / 2)))
