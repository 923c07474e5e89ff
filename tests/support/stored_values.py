"""One of each kind of medium, layer and result that a user may have pickled, in any release."""

import numpy as np

import dustline as dl


def values():
    ghz = {"frequency_ghz": [10, 37]}
    wet = dl.Mixture(dl.WATER, 0.05, host=dl.CLAY)
    layers = [dl.Layer(dl.SAND, 0.01), dl.Layer(wet, [0.001, 0.002])]
    found = {
        "air": dl.AIR,
        "sand": dl.SAND,
        "water": dl.WATER,
        "material": dl.Material([4 - 0.1j, 5], conductivity=0.1, permeability=2 - 0.5j),
        "mixture": dl.Mixture(wet, [0.1, 0.2]),
        "layers": layers,
        "keyed by water": {dl.WATER: 1},
        "storm": dl.storm(visibility_km=0.1, length_m=1000),
        "solution": dl.solve(layers, **ghz),
        "one point": dl.solve(layers[:1], frequency_ghz=37),
        "one pass": dl.paper.one_pass(layers, **ghz),
        "printed": dl.printed.packed(layers[:1], **ghz),
        "incoherent": dl.solve_incoherent([dl.Layer(dl.SAND, 0.1)], **ghz),
        "fields": dl.fields(layers, position_m=0.005, **ghz),
        "fresnel": dl.fresnel(dl.SAND, **ghz),
        "bounds": dl.wiener_bounds(4 - 0.1j, [0.1, 0.5]),
    }
    if hasattr(dl, "Dispersive"):
        table = dl.Dispersive.from_table([5, 40], [4 - 0.1j, 3 - 0.3j])
        sample = [dl.Layer(dl.Material(2.6 - 0.05j), 0.01)]
        network = dl.to_network(sample, frequency_ghz=np.linspace(1, 10, 21))
        found |= {
            "table": dl.Layer(table, 0.01),
            "conductor": dl.PERFECT_CONDUCTOR,
            "fit": dl.fit_permittivity(network, thickness_m=0.01),
        }
    return found
