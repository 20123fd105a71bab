cases:
  running:
    analysis: static  # at every step of the cycle
    history: mechanism
    supports:
      - {region: base, fix: all}  # welded along the shaft
    loads:
      - {region: pin_holes, joint: rocker_pin, distribution: pin}
    fatigue: {life: 5000 h}  # with its welds
    resonance: true
