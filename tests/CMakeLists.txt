# FOLDER/NAME_test.c becomes the program and test FOLDER_NAME. The other .c files of its folder,
# and those of support/, are linked into it.
find_package(PkgConfig REQUIRED)
pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC . ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(test_support PUBLIC weft_static PkgConfig::CMOCKA m)

file(GLOB test_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*_test.c)
foreach(source IN LISTS test_sources)
  string(REGEX REPLACE "^(.*)/(.*)_test\\.c$" "\\1_\\2" name ${source})
  get_filename_component(folder ${source} DIRECTORY)
  if(NOT TARGET ${folder}_support)
    file(GLOB helpers CONFIGURE_DEPENDS ${folder}/*.c)
    list(FILTER helpers EXCLUDE REGEX "_test\\.c$")
    if(helpers)
      add_library(${folder}_support STATIC ${helpers})
      target_link_libraries(${folder}_support PUBLIC test_support)
    else()
      add_library(${folder}_support ALIAS test_support)
    endif()
  endif()
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE ${folder}_support)
  add_test(NAME ${name} COMMAND ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endforeach()

# Tests that are not C programs register themselves in their folder's Tests.cmake.
file(GLOB other_tests CONFIGURE_DEPENDS */Tests.cmake)
foreach(file IN LISTS other_tests)
  include(${file})
endforeach()

# The tests that use several threads, which are all that ThreadSanitizer needs to build and run.
set(threaded base_base pipeline_callers pipeline_draw pipeline_limits pipeline_targets
             safety_allocation safety_ownership safety_threads image_decoded image_threads
             sm4_instructions trace_events)
set_tests_properties(${threaded} PROPERTIES LABELS threads)
add_custom_target(threaded_tests)
add_dependencies(threaded_tests ${threaded})
