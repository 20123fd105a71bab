cases:
  hanging:
    analysis: static
    supports:
      - {region: wall, fix: all}
    loads:
      - {region: tip, force: [0, -1 kN, 0]}
      - {gravity: [0, -9.81 m/s^2, 0]}
  vibration:
    analysis: modal
    modes: 4
    supports:
      - {region: wall, fix: all}
