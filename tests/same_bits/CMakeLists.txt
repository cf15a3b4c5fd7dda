# The program that tools/cross runs on each platform. It needs only the shared library.
file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(same_bits ${sources} ../support/random.c ../support/random_state.c)
target_include_directories(same_bits PRIVATE .. ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(same_bits PRIVATE weft::weft m)
set_target_properties(same_bits PROPERTIES EXCLUDE_FROM_ALL $<NOT:$<BOOL:${WEFT_BUILD_TESTS}>>)
