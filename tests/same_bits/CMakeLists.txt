# The program that tools/cross runs on each platform. It needs only the shared library.
file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(same_bits ${sources} ../support/random.c ../support/random_state.c)
target_include_directories(same_bits PRIVATE .. ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(same_bits PRIVATE weft::weft m)
set_target_properties(same_bits PROPERTIES EXCLUDE_FROM_ALL $<NOT:$<BOOL:${WEFT_BUILD_TESTS}>>)

# The DXIL is embedded, since the program may run where the source folder is out of reach.
set(arrays "")
foreach(name IN ITEMS flow integers floats waves quads)
  set(path ${CMAKE_CURRENT_SOURCE_DIR}/../dxil/shaders/${name}.dxil)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
  file(READ ${path} bytes HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes ${bytes})
  string(APPEND arrays "static const unsigned char dxil_${name}[] = {${bytes}};\n")
endforeach()
file(GENERATE OUTPUT dxil_kernels.h CONTENT "${arrays}")
target_include_directories(same_bits PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
