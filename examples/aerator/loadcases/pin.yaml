cases:
  running:
    analysis: static
    history: mechanism
    supports:
      - {region: shank, bearing: all}  # pressed into the crank
    loads:
      - {region: seat, joint: crank_pin, distribution: pin}
    fatigue: {life: 20000 h}
    resonance: true
