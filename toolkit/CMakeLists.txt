# What the front ends share. It sees the library through its public headers alone, and is not
# installed.
find_package(PkgConfig REQUIRED)
pkg_check_modules(CJSON REQUIRED IMPORTED_TARGET GLOBAL libcjson)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(weft_toolkit STATIC ${sources})
target_include_directories(weft_toolkit PUBLIC .)
target_link_libraries(weft_toolkit PUBLIC weft_static PkgConfig::CJSON m ${CMAKE_DL_LIBS})

# A trace's web page is built in.
file(GLOB page_sources CONFIGURE_DEPENDS explain/page/*)
set(page_header ${CMAKE_CURRENT_BINARY_DIR}/page_files.h)
add_custom_command(OUTPUT ${page_header} DEPENDS ${page_sources} VERBATIM
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=${page_header}
          -P ${CMAKE_CURRENT_SOURCE_DIR}/explain/page/Embed.cmake)
target_sources(weft_toolkit PRIVATE ${page_header})
target_include_directories(weft_toolkit PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
