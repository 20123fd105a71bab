cases:
  at_4_in:
    analysis: static
    history: mechanism
    supports:
      - {region: shank, bearing: all}
    loads:
      - {region: seat, joint: crank_pin, distribution: pin}
    fatigue: {life: 10000 h}
    resonance: true
  at_3_in:
    analysis: static
    history: mechanism
    supports:
      - {region: shank, bearing: all}
    loads:
      - {region: seat, joint: crank_pin, distribution: pin, share: 0.75}
    fatigue: {life: 10000 h}
