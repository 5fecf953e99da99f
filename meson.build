project(
  'olmed', 'c', 'fortran',
  version: '0.1.0',
  meson_version: '>=1.3',
  default_options: ['buildtype=release', 'fortran_std=f2018'],
)

py = import('python').find_installation(pure: false)

subdir('fortran')

install_subdir(
  'python/olmed',
  install_dir: py.get_install_dir(),
  exclude_directories: ['__pycache__', '_cli/__pycache__', '_formats/__pycache__', '_frontier/__pycache__'],
)
