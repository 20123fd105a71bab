cases:
  published:
    analysis: static
    supports:
      - {region: first_end, fix: all}
    loads:
      - {region: last_end, force: [0, 0, 714.299], moment: [139.03 N*m, 0, 0]}
