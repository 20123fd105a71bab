cases:
  running:
    analysis: static  # at every step of the cycle
    history: mechanism
    supports:
      - {region: web_seat, bearing: all}  # pressed into the crank's web
    loads:
      - {region: rod_seat, joint: crank_pin, distribution: pin}
    fatigue: {life: 5000 h}
    resonance: true
