"""The welded frame, in ground axes: a top on six legs, with a plate for the gearmotor."""

from loadpath.shapes import Member, Plate, faces_in, name_region, tube_frame


def build(
    tube, wall, span, rocker_pivot, block_height, block_length, overhang, leg_height,
    plate_width, plate_length, motor_offset, bolt_spacing, bolt_hole, washer,
):  # fmt: skip
    half = (tube - wall) / 2  # from a tube's centreline to the middle of its wall
    y = rocker_pivot[1] - block_height - tube / 2  # of the top's centrelines
    top, floor = y + half, y + tube / 2 - leg_height
    motor = (plate_width - tube) / 2  # the plate lies on a crossmember at each side of the crank's axis
    left, right = -motor, rocker_pivot[0] + overhang
    sides = (-span / 2, span / 2)

    members = [Member((left, y, z), (right, y, z)) for z in sides]
    members += [Member((x, y, sides[0]), (x, y, sides[1])) for x in (left, motor, right)]
    members += [Member((x, y, z), (x, floor, z)) for x in (left, (left + right) / 2, right) for z in sides]

    def rectangle(xs, zs):
        return [(xs[0], top, zs[0]), (xs[1], top, zs[0]), (xs[1], top, zs[1]), (xs[0], top, zs[1])]

    bolts = [(i * bolt_spacing[0] / 2, top, motor_offset + k * bolt_spacing[1] / 2) for i in (-1, 1) for k in (-1, 1)]
    plate = Plate(
        "motor_plate",
        rectangle((half - motor, motor - half), (motor_offset - plate_length / 2, motor_offset + plate_length / 2)),
        holes=[(bolt, bolt_hole) for bolt in bolts],
        pads=[(bolt, washer) for bolt in bolts],
    )
    block = (rocker_pivot[0] - block_length / 2, rocker_pivot[0] + block_length / 2)
    seats = {"left_seat": sides[0], "right_seat": sides[1]}
    marks = [Plate(name, rectangle(block, (z - half, z + half))) for name, z in seats.items()]

    groups = tube_frame(members, width=tube, wall=wall, plates=[plate, *marks])
    name_region("tubes", groups["tubes"])
    name_region("motor_plate", groups["motor_plate"])
    for name in seats:
        name_region(name, groups[f"{name} on tubes"])
    name_region("feet", faces_in(y=floor, dim=1))
    r = washer / 2
    name_region("motor_seat", [f for x, _, z in bolts for f in faces_in((x - r, x + r), top, (z - r, z + r))])
