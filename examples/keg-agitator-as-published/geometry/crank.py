"""The crank, in its own axes: a hub on the gearmotor's shaft, and a web out to the pin."""

import gmsh
from loadpath.shapes import Step, faces_in, name_region, round_faces, turned


def build(throw, hub_diameter, hub_length, bore, web_width, web_thickness, web_offset, pin_diameter, fillet):
    occ = gmsh.model.occ
    front, back = -web_offset, -web_offset - web_thickness  # the rod runs in the plane z = 0
    boss = hub_diameter + 4 * fillet  # the web is wider round the hub, to make room for the hub's fillet
    steps = [Step(hub_diameter, hub_length - web_thickness), Step(boss, web_thickness)]
    hub = turned(steps, fillet=fillet, start=front - hub_length)
    web = (3, occ.addBox(0, -web_width / 2, back, throw, web_width, web_thickness))
    eye = (3, occ.addCylinder(throw, 0, back, 0, 0, web_thickness, web_width / 2))
    [(_, body)] = occ.fuse([hub], [web, eye])[0]

    x = ((boss / 2) ** 2 - (web_width / 2) ** 2) ** 0.5
    corners = [edge for y in (-web_width / 2, web_width / 2) for _, edge in faces_in(x, y, (back, front), dim=1)]
    body = occ.fillet([body], corners, [2 * fillet])
    holes = [(0, bore), (throw, pin_diameter)]
    occ.cut(body, [(3, occ.addCylinder(x, 0, front - hub_length, 0, 0, hub_length, d / 2)) for x, d in holes])

    for name, (x, d) in zip(("bore", "pin_hole"), holes, strict=True):
        name_region(name, round_faces((x - d / 2, x + d / 2), (-d / 2, d / 2)))
