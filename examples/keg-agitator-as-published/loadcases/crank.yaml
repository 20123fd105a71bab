cases:
  published:
    analysis: static
    supports:
      - {region: pin_hole, fix: all}
    loads:
      - {region: bore, force: [0, 739.18, 0], moment: [0, 0, 73.696 N*m]}
