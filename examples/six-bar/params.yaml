# A linkage in the general form: list the links and the joints. Each joint's `at` is its place on each of its two
# links, in that link's axes, and each link's rough `angle` at the start picks the assembly.
format: 1
title: Six-bar feeder
notes: An invented machine. A crank-rocker's long lever pushes a ram through a link, against a return spring.

mechanism:
  type: general
  speed: 60 rpm
  driven_joint: crank_pivot
  output: ram
  links:
    crank: {length: 60, mass: 0.6, centre_of_mass: [20, 0], inertia: 500 kg*mm^2}
    coupler: {length: 240, angle: 30, mass: 0.8, centre_of_mass: [120, 0], inertia: 4500 kg*mm^2}
    lever: {length: 320, angle: 90, mass: 2, centre_of_mass: [150, 0], inertia: 0.02 kg*m^2}
    link: {length: 200, angle: 0, mass: 0.6, centre_of_mass: [100, 0], inertia: 2500 kg*mm^2}
    ram: {mass: 5, centre_of_mass: [60, 0], points: {tool: [150, -40]}}
  joints:
    crank_pivot: {links: [ground, crank], at: [[0, 0], [0, 0]]}
    crank_pin: {links: [crank, coupler], at: [[{from: mechanism.links.crank.length}, 0], [0, 0]]}
    lever_pin: {links: [coupler, lever], at: [[{from: mechanism.links.coupler.length}, 0], [180, 0]]}
    lever_pivot: {links: [ground, lever], at: [[220, -80], [0, 0]]}
    lever_tip: {links: [lever, link], at: [[{from: mechanism.links.lever.length}, 0], [0, 0]]}
    ram_pin: {links: [link, ram], at: [[{from: mechanism.links.link.length}, 0], [0, 0]]}
    guide: {type: slide, links: [ground, ram], at: [[0, 230], [0, 0]], direction: 0}
  loads:
    - {name: feed, link: ram, force: [-400, 0], at: {from: mechanism.links.ram.points.tool}, when: resisting}
  springs:
    - {links: [ground, lever], at: [[-100, 170], [250, 0]], stiffness: 0.8 N/mm, free_length: 200, damping: 20 N*s/m}
  friction:
    guide: {coefficient: 0.1, length: 150}

sizing:
  motor: {type: motor, service_factor: 1.25}
  lever_pin:
    type: pin
    material: aisi_1045_cold_drawn
    force: {joint: lever_pin}
    span: 25
    diameter: 10
    safety_factor: 3
