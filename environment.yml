# For conda and for Binder. The versions are pinned once, in requirements.txt.
name: lhtools
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - -e .
