# NAME_fuzz.c becomes the program fuzz_NAME: a libFuzzer target with WEFT_FUZZ, else one that
# replays files. Either way it is a test, on everything in seeds/ and on the tests' DXIL.
if(NOT WEFT_BUILD_CLI OR NOT CMAKE_SYSTEM_NAME STREQUAL "Linux") # sandbox.c needs ld's --wrap.
  return()
endif()

add_library(fuzz_support STATIC fuzz.c shader.c)
target_link_libraries(fuzz_support PUBLIC test_support)
if(WEFT_FUZZ)
  # The kernels are sanitized too, but their few branches would not repay the cost of tracing.
  foreach(traced IN ITEMS weft_objects weft_toolkit)
    target_compile_options(${traced} PRIVATE -fsanitize=fuzzer-no-link)
  endforeach()
  target_link_options(fuzz_support INTERFACE -fsanitize=fuzzer)
else()
  target_sources(fuzz_support PRIVATE replay.c)
endif()

add_library(fuzz_sandbox OBJECT sandbox.c)
target_link_libraries(fuzz_sandbox PUBLIC weft_toolkit)
foreach(name IN ITEMS read_file load_texture load_buffer hlsl_compile hlsl_default_bytecode
                      hlsl_find_compiler import_model save_texture weft_draw weft_dispatch)
  target_link_options(fuzz_sandbox INTERFACE LINKER:--wrap=${name})
endforeach()

add_custom_target(fuzzers)
file(GLOB inputs CONFIGURE_DEPENDS seeds/* ${PROJECT_SOURCE_DIR}/tests/dxil/shaders/*.dxil)
file(GLOB targets CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_fuzz.c)
foreach(source IN LISTS targets)
  string(REGEX REPLACE "^(.*)_fuzz\\.c$" "fuzz_\\1" name ${source})
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE fuzz_support)
  add_dependencies(fuzzers ${name})
  add_test(NAME ${name} COMMAND ${name} ${inputs})
endforeach()
target_link_libraries(fuzz_script PRIVATE fuzz_sandbox)
target_link_libraries(fuzz_binding PRIVATE fuzz_sandbox)
target_link_libraries(fuzz_mesh PRIVATE weft_toolkit)
