# conda env create -f environment.yml && conda activate hake
name: hake
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - filelock>=4.7
  - ipykernel>=6.29
  - ipython>=8.18
  - ipywidgets>=8.1
  - jinja2>=3.1
  - jupyter_client>=8.6,<9
  - jupyter_core>=5.7
  - jupyterlab>=4.2
  - lxml>=5.0
  - markupsafe>=2.1
  - matplotlib-base>=3.9
  - mistune>=3.0,<4
  - nbclient>=0.10,<1
  - nbconvert>=7.16,<8
  - nbformat>=5.10
  - numpy>=2.0
  - pandas>=2.2
  - papermill>=2.6,<3
  - pillow>=10.0
  - psutil>=5.9
  - pydantic>=2.7
  - pydantic-core>=2.18
  - pygments>=2.17
  - python-calamine>=0.3
  - python-docx>=1.2,<2
  - rich>=13.7
  - scipy>=1.13
  - typer>=0.16
  - pip:
      - jax>=0.5; platform_machine == 'AMD64' or (sys_platform == 'darwin' and platform_machine == 'arm64') or (sys_platform != 'darwin' and (platform_machine == 'x86_64' or platform_machine == 'aarch64'))
      - math-core>=0.9
      - resvg>=0.2,<0.3
      - .
