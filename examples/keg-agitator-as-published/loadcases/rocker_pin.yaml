cases:
  published:
    analysis: static
    supports:
      - {region: first_end, fix: all}
      - {region: last_end, fix: all}
    loads:
      - {region: loaded, force: [0, 714.299, 0], moment: [0, 0, 139.03 N*m]}
