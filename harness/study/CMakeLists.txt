# The assets are compiled in, so that an installed rfeast-study needs no other file for its page.
set(assets assets/histories.gp assets/page.css assets/page.js assets/points.gp assets/problems.txt
    assets/profile.gp assets/solvers.txt assets/style.gp ../adapters/with_scipy.py)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${assets})
set(entries "")
foreach(asset ${assets})
  get_filename_component(name ${asset} NAME)
  file(READ ${asset} bytes HEX)
  string(REGEX REPLACE ".." "\\\\x\\0" bytes "${bytes}")
  string(APPEND entries "{\"${name}\", \"${bytes}\"},\n")
endforeach()
file(CONFIGURE OUTPUT assets.inc CONTENT "${entries}" @ONLY)

# It shares the command's parser of requests, and takes the static library as the command does.
harness_add_program(rfeast-study
  commands.c compare.c digest.c files.c import.c main.c study.c task.c text.c verdict.c
  judge/answer.c judge/counting.c judge/independence.c judge/judge.c judge/lapack_truth.c
  judge/matching.c judge/request.c judge/sizes.c judge/truth.c judge/vectors.c
  run/attempt.c run/carry_out.c run/descendants.c run/inputs.c run/machine.c run/plan.c run/process.c
  run/record.c run/results.c run/stage.c run/supervisor.c
  view/drawing.c view/figures.c view/listings.c view/outcomes.c view/page.c view/tables.c
  ${PROJECT_SOURCE_DIR}/solver/cli/arguments.c
  LINK rfeast_static rfeast_dep_JANSSON rfeast_dep_MD)
target_include_directories(rfeast-study PRIVATE ${PROJECT_SOURCE_DIR}/solver ${CMAKE_CURRENT_BINARY_DIR})
file(RELATIVE_PATH to_adapters ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBEXECDIR}/rfeast)
set_property(SOURCE files.c PROPERTY COMPILE_DEFINITIONS "INSTALLED_ADAPTERS=\"${to_adapters}\"")

install(TARGETS rfeast-study RUNTIME)
install(FILES ${PROJECT_SOURCE_DIR}/docs/rfeast-study.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
