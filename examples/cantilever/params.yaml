# The smallest useful design: one part, no mechanism. A bare number is in mm, N, MPa or kg.
format: 1
title: Tube bracket

parts:
  bracket:
    geometry: geometry/bracket.py
    parameters: {reach: 500, height: 300, tube: 40, wall: 3}
    material: s235  # from the library
    thickness: {from: parts.bracket.parameters.wall}
    mesh: {size: 8}
    checks: {safety_factor: 1.5, deflection: L/300}
