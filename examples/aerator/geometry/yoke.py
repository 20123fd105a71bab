"""The yoke, in the slider's axes: a slotted link with a piston rod on each side."""

import gmsh
from loadpath.shapes import Step, faces_in, name_region, round_faces, turned


def build(throw, slot_width, wall, thickness, rod_diameter, reach, bush_spacing):
    occ = gmsh.model.occ
    half = throw + slot_width / 4  # of the slot's straight part

    def stadium(width):
        middle = (3, occ.addBox(-width / 2, -half, -thickness / 2, width, 2 * half, thickness))
        ends = [(3, occ.addCylinder(0, y, -thickness / 2, 0, 0, thickness, width / 2)) for y in (-half, half)]
        return occ.fuse([middle], ends)[0]

    body = occ.cut(stadium(slot_width + 2 * wall), stadium(slot_width))[0]
    side, bush = slot_width / 2 + wall, (bush_spacing / 2 - rod_diameter, bush_spacing / 2 + rod_diameter)
    rod = [Step(rod_diameter, length) for length in (bush[0] - side, 2 * rod_diameter, reach - bush[1])]
    occ.fragment(body, [turned(rod, start=side, axis="x"), turned(rod[::-1], start=-reach, axis="x")])

    name_region("slot", faces_in(x=-slot_width / 2) + faces_in(x=slot_width / 2))
    name_region("bushes", round_faces(x=bush) + round_faces(x=(-bush[0], -bush[1])))
    name_region("left_end", faces_in(x=-reach))
    name_region("right_end", faces_in(x=reach))
    name_region("rod_ends", faces_in(x=-reach) + faces_in(x=reach))
