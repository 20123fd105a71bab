# The mechanism has a `jam`, so each part also gets a jam case, held and loaded as in its first case.
cases:
  running:
    analysis: buckling  # with the stress at every step, as in a static case
    history: mechanism
    supports: free
    loads:
      - {region: left_end, joint: left_piston}
      - {region: right_end, joint: right_piston}
      - {region: right_end, joint: jam}
      - {region: slot, joint: crank_pin}
      - {region: bushes, joint: guide}
    fatigue: {life: 20000 h, notch_radius: 1}  # assumed, where the rods meet the yoke
