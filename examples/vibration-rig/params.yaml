format: 1
title: Vibration test rig
units: inch-pound  # of the report. In this file a bare number would still be in mm, so each carries its unit.
notes:
  - A Scotch yoke after Guevara Rivera and others (2021). Like them, it takes the disc's mass as the moving mass.
  - >-
    The pin stands 4 in or 3 in from the centre. The mechanism is at 4 in, which governs. The only load is the
    yoke's inertia, so at 3 in it is exactly 0.75 of that, and the pin is checked at both.

materials:
  aisi_1040:
    youngs_modulus: 30e6 psi
    poisson: 0.292
    density: 0.283 lb/in^3
    yield_strength: 42000 psi
    ultimate_strength: 76000 psi
    source: Hot rolled. Density and yield from Guevara Rivera and others; the rest from Shigley, tables A-5 and A-20

mechanism:
  type: scotch_yoke
  speed: 50 rpm
  links:
    crank: {length: 4 in, part: [disc, pin]}
    slider: {mass: 11.1134 lb}  # 39.27 in³ at 0.283 lb/in³

parts:
  disc:
    geometry: geometry/disc.py
    parameters:
      radius: 5 in
      thickness: 0.5 in
      bore: 1 in
      pin_diameter: {from: parts.pin.parameters.diameter}
      throw: {from: mechanism.links.crank.length}
    assumed: [bore]
    material: aisi_1040
    mesh: {size: 0.23 in}
    link: crank
    checks: {safety_factor: 3}

  pin:
    geometry: geometry/pin.py
    parameters:
      diameter: 0.5 in
      throw: {from: mechanism.links.crank.length}
      shank: {from: parts.disc.parameters.thickness}
      gap: 0.25 in
      seat: 0.5 in
    assumed: [gap, seat]
    material: aisi_1040
    mesh: {elements: hexahedra}
    link: crank
    checks: {safety_factor: 3, deflection: 0.0002 L}

sizing:
  pin_at_4_in:
    type: pin
    material: aisi_1040
    force: {joint: crank_pin}
    overhang: 0.5 in
    diameter: {from: parts.pin.parameters.diameter}
    safety_factor: 3
    section: {part: pin, case: at_4_in, at: [0, 0, 0]}
  pin_at_3_in:
    type: pin
    material: aisi_1040
    force: {joint: crank_pin, scale: 0.75}
    overhang: {from: sizing.pin_at_4_in.overhang}
    diameter: {from: parts.pin.parameters.diameter}
    safety_factor: 3
    section: {part: pin, case: at_3_in, at: [0, 0, 0]}
  motor: {type: motor}
