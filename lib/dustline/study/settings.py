"""Every length, frequency and visibility of the replication. The paper's own are unknown to us.

A length is that of the whole stack or path, L in Eq. 8.
"""

import numpy as np

# The figures. Each was chosen so that a statement of the paper can be seen or refuted.
FREQUENCIES_GHZ = (10, 37, 94)
SWEEP_GHZ = np.linspace(1, 100, 601)
SWEEP_DEG = np.linspace(0, 90, 451)
PACKED_LENGTHS_MM = (0.3, 3, 30)
OBLIQUE_LENGTHS_MM = (0.05, 30)
STORM_LENGTH_M = 1000
VISIBILITIES_KM = (0.001, 0.01, 0.1)
SWEEP_VISIBILITY_KM = np.geomspace(0.001, 1, len(SWEEP_GHZ))

# The ranges over which the claims are judged.
CLAIM_LENGTHS_M = np.geomspace(1e-5, 10, 121)
CLAIM_BAND_GHZ = np.linspace(10, 100, 181)
CLAIM_ANGLES_DEG = np.linspace(0, 89.75, 360)
CLAIM_VISIBILITIES_KM = np.geomspace(0.001, 10, 17)
CLAIM_PATHS_M = (100, 1000, 10_000)
NEAR_75_DEG = (72, 78)
# The one case at which a sparse storm is set against packed layers of the same length.
TYPICAL_GHZ, TYPICAL_VISIBILITY_KM = 37, 0.1
