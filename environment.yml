# The course and its tests. A test keeps this in step with pyproject.toml.
name: dustline
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11
  - numpy>=2.0
  - matplotlib-base>=3.9.2
  - pillow>=10
  - ipython>=7.34
  - ipykernel>=6.17
  - ipywidgets>=7.7
  - jupyter_client>=7.4.4
  - jupyter_core>=5.7
  - nbclient>=0.10
  - nbformat>=5.10
  - tqdm>=4.66
  - jupyterlab>=4.2
  - scipy>=1.13
  - pytest>=8.2
  - pytest-xdist>=3.6.1
  - hypothesis>=6.100
  - mpmath>=1.3
  - sympy>=1.13
  - psutil>=5.9.4
  - astropy-base>=6.1
  - pandas>=2.2.2
  - pyyaml>=6
  - filelock>=3.13
  - pip
  - pip:
      - miepython>=3.0
      - numba>=0.60,!=0.63.0b1
      - itur>=0.4
      - scikit-rf>=2.1
      - nbval>=0.11
      - tmm>=0.2
      - -e .
