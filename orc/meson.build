orc_kernels_dep = declare_dependency()

if have_orc
  orc_source = files('ambiorc.orc')
  orc_header = custom_target(input: orc_source, output: 'ambiorc.h',
    command: [orcc, '--header', '-o', '@OUTPUT@', '@INPUT@'])
  orc_code = custom_target(input: orc_source, output: 'ambiorc.c',
    command: [orcc, '--implementation', '-o', '@OUTPUT@', '@INPUT@'])
  orc_kernels = static_library('ambiorc', orc_code, orc_header,
    dependencies: orc_dep,
    include_directories: includes,
    gnu_symbol_visibility: 'hidden',
    override_options: ['warning_level=0'])
  orc_kernels_dep = declare_dependency(link_with: orc_kernels,
    sources: orc_header, dependencies: orc_dep)
endif
