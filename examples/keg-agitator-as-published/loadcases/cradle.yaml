cases:
  published:
    analysis: static
    supports:
      - {region: base, fix: all}
    loads:
      - {gravity: [-7.923 m/s^2, 5.784 m/s^2, 0]}  # from the keg towards the shaft
