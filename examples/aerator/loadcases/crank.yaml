cases:
  running:
    analysis: static
    history: mechanism
    supports:
      - {region: bore, bearing: all}  # on the motor's shaft
    loads:
      - {region: pin_hole, joint: crank_pin, distribution: pin, at: [{from: mechanism.links.crank.length}, 0, 0]}
    fatigue: {life: 20000 h}
    resonance: true
