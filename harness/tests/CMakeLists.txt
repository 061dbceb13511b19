harness_add_program(test-harness test_harness.c LINK rfeast rfeast_dep_CMOCKA)
rfeast_add_test(harness test-harness)

harness_add_program(test-problem test_problem.c LINK rfeast)
set(built_in olmstead1000 fem1000)
set(from_files dw8192 olm5000 mhd4800 dwg961 bfw782 utm1700)
foreach(problem ${from_files} ${built_in})
  rfeast_add_test(rates-${problem} rfeast-harness regress ${problem} results/reference 2)
  rfeast_add_test(auto-${problem} test-problem ${problem})
endforeach()
# These take the same paths as the built-in ones, and too long under the sanitizers.
list(TRANSFORM from_files PREPEND rates- OUTPUT_VARIABLE slow)
list(APPEND slow auto-dw8192 auto-mhd4800 auto-utm1700)
set_tests_properties(${slow} PROPERTIES LABELS unsanitized COST 100)

# The same harness, on a library whose quadrature has one wrong weight.
if(RFEAST_LINKER_WRAPS)
  harness_add_program(test-spoiled-harness ../main.c spoiled_weight.c LINK rfeast_static)
  target_link_options(test-spoiled-harness PRIVATE LINKER:--wrap=quadrature_create)
  rfeast_add_test(spoiled ${CMAKE_CURRENT_SOURCE_DIR}/spoiled.sh ${PROJECT_BINARY_DIR})
endif()

set(scripts fetch packages experiments verdicts promote)
if(TARGET rfeast-study)
  list(APPEND scripts study_adapters study_compare study_judge study_page study_run)
endif()
foreach(name ${scripts})
  rfeast_add_test(${name} ${CMAKE_CURRENT_SOURCE_DIR}/${name}.sh ${PROJECT_BINARY_DIR})
endforeach()
