cases:
  running:
    analysis: static  # at every step of the cycle
    history: mechanism
    supports:  # thin lugs let the pin tilt
      - {region: left_lug, bearing: [x, y, z, rz]}
      - {region: right_lug, bearing: [x, y]}
    loads:
      - {region: rod_seat, joint: rocker_pin, distribution: pin}
    fatigue: {life: 5000 h}
    resonance: true
