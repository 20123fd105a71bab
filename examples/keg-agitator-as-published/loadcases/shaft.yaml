cases:
  published:
    analysis: static
    supports:
      - {region: end_steps, fix: all}
    loads:
      - {region: loaded, force: [0, -696.5, 0]}
