"""The cradle, in the rocker's axes: a base on the shaft, two U-shaped ends, side rails and a clevis."""

from loadpath.shapes import Member, Plate, faces_in, name_region, tube_frame


def build(
    tube, wall, base_length, shaft_diameter, flat_depth, keg_centre, rocker_length,
    pin_diameter, pin_height, clevis_gap, lug_thickness,
):  # fmt: skip
    up = complex(*keg_centre) / abs(complex(*keg_centre))

    def at(across, height, z):
        """From the cradle's own axes, in which the keg is straight above the shaft, to the rocker's."""
        point = (height - 1j * across) * up
        return (point.real, point.imag, z)

    pin = rocker_length / up * 1j
    half = (tube - wall) / 2  # from a tube's centreline to the middle of its wall
    base = shaft_diameter / 2 - flat_depth + tube / 2
    rail = pin.imag - pin_height - tube / 2
    ends, sides = (half - base_length / 2, base_length / 2 - half), (pin.real, -pin.real)

    along = (0, 0, 1)
    members = [Member(at(0, base, -base_length / 2), at(0, base, base_length / 2), up=at(0, 1, 0))]
    members += [Member(at(x, rail, ends[0]), at(x, rail, ends[1]), up=at(0, 1, 0)) for x in sides]
    members += [Member(at(0, base, z), at(x, base, z), up=along) for x in sides for z in ends]
    members += [Member(at(x, base, z), at(x, rail, z), up=along) for x in sides for z in ends]

    def level(xs, height, zs):
        return [at(xs[i], height, zs[k]) for i, k in ((0, 0), (1, 0), (1, 1), (0, 1))]

    plates = [Plate("base", level((-half, half), base - half, (-base_length / 2, base_length / 2)))]
    inner = abs(pin.real) - half
    plates += [Plate("keg_seats", level((-inner, inner), base + half, (z - half, z + half))) for z in ends]
    lug = [(-half, rail + half), (half, rail + half), (half, pin.imag + half), (-half, pin.imag + half)]
    for z in (-(clevis_gap + lug_thickness) / 2, (clevis_gap + lug_thickness) / 2):
        corners = [at(pin.real + x, height, z) for x, height in lug]
        plates.append(Plate("lugs", corners, holes=[((rocker_length, 0, z), pin_diameter)]))

    groups = tube_frame(members, width=tube, wall=wall, plates=plates)
    for name in ("tubes", "lugs"):
        name_region(name, groups[name])
    for name in ("base", "keg_seats"):
        name_region(name, groups[f"{name} on tubes"])
    r = pin_diameter / 2
    name_region("pin_holes", faces_in((rocker_length - r, rocker_length + r), (-r, r), dim=1))
