cases:
  running:
    analysis: static  # at every step of the cycle
    history: mechanism
    supports:
      - {region: bore, bearing: all}  # on the gearmotor's shaft
    loads:
      - {region: pin_hole, joint: crank_pin, distribution: pin, at: [{from: mechanism.links.crank.length}, 0, 0]}
    fatigue: {life: 5000 h}
    resonance: true
