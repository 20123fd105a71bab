cases:
  running:
    analysis: static  # at every step of the cycle
    history: mechanism
    supports:  # self-aligning bearings. The rocker's moments balance, so rz only stops the spin and carries next to nothing.
      - {region: left_journal, bearing: [x, y, z, rz]}
      - {region: right_journal, bearing: [x, y]}
    loads:
      - {region: seat, joint: rocker_pin}  # through the cradle
    fatigue: {life: 5000 h}
    resonance: true
