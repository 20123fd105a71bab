"""References that are sums of Fourier series."""

import numpy as np


def navier(side: float, thickness: float, modulus: float, nu: float) -> tuple[float, float]:
    """A simply supported square plate's centre under unit pressure: its deflection, shear included, and stress."""
    rigidity = modulus * thickness**3 / (12 * (1 - nu**2))
    shear_stiffness = 5 / 6 * modulus / (2 * (1 + nu)) * thickness
    m, n = np.meshgrid(np.arange(1, 200, 2), np.arange(1, 200, 2))
    load = 16 / (np.pi**2 * m * n) * np.sin(m * np.pi / 2) * np.sin(n * np.pi / 2)
    k2 = (m**2 + n**2) * (np.pi / side) ** 2
    moment = (load / k2 * (m**2 + nu * n**2) / (m**2 + n**2)).sum()
    return float((load / (rigidity * k2**2) + load / (shear_stiffness * k2)).sum()), float(6 * moment / thickness**2)


def pinched_cylinder(x: float, shear_factor: float = 5 / 6, terms: int = 200) -> float:
    """The deflection at `x` along the crown from a load, in Sanders's shell with transverse shear.

    Navier's solution for a cylinder on diaphragms, by least energy in each term (Reddy, Theory and Analysis of
    Elastic Plates and Shells). The amplitudes are those of u, v, w and the two rotations.
    """
    radius, length, t, modulus, nu = 300, 600, 3, 3e6, 0.3
    m, n = (index.ravel() for index in np.meshgrid(np.arange(1, 2 * terms, 2), np.arange(0, 4 * terms, 2)))
    a, b, c, o = m * np.pi / length, n / radius, np.full(len(m), 1 / radius), np.zeros(len(m))
    stretch = [[a, o, o, o, o], [o, b, c, o, o], [-b, -a, o, o, o]]
    bend = [[o, o, o, a, o], [o, o, o, o, b], [b * c / 2, -a * c / 2, o, -b, -a]]
    shear = [[o, o, -a, o + 1, o], [o, -c, -b, o, o + 1]]
    plane = modulus / (1 - nu**2) * np.array([[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]])
    laws = (t * plane, t**3 / 12 * plane, shear_factor * t * plane[2, 2] * np.eye(2))
    stiffness = sum(np.einsum("aik,ab,bjk->kij", B, D, B) for B, D in zip((stretch, bend, shear), laws, strict=True))
    load = 2 / (np.pi * radius * length) * np.where(n == 0, 1, 2)
    return float((np.linalg.inv(stiffness)[:, 2, 2] * load * np.cos(a * x)).sum())
