cases:
  running:
    analysis: static
    history: mechanism
    supports:
      - {region: bore, bearing: all}
    loads:
      - region: pin_hole
        joint: crank_pin
        distribution: pin
        at: [{from: mechanism.links.crank.length}, 0, {from: sizing.pin_at_4_in.overhang}]
    fatigue: {life: 10000 h, surface: hot_rolled}
    resonance: true
