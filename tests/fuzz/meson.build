executable('fuzz-parsers', 'parsers.c',
  link_with: element_lib,
  link_args: '-fsanitize=fuzzer',
  dependencies: element_deps)
