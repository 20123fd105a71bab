cases:
  published:
    analysis: static
    supports:
      - {region: first_end, fix: all}
      - {region: last_end, fix: all}
    loads:
      - {region: loaded, force: [0, 739.18, 0], moment: [0, 0, 94.76 N*m]}
