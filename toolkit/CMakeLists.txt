# What the front ends share. It sees the library through its public headers alone, and is not
# installed.
find_package(PkgConfig REQUIRED)
pkg_check_modules(CJSON REQUIRED IMPORTED_TARGET GLOBAL libcjson)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(weft_toolkit STATIC ${sources})
target_include_directories(weft_toolkit PUBLIC .)
target_link_libraries(weft_toolkit PUBLIC weft_static PkgConfig::CJSON m ${CMAKE_DL_LIBS})

# Only Assimp's headers are needed here: the library is loaded when a model is first read.
pkg_check_modules(ASSIMP QUIET assimp>=5.2)
if(ASSIMP_FOUND)
  string(REGEX MATCH "^[0-9]+" major ${ASSIMP_VERSION})
  if(WIN32)
    set(assimp_library libassimp-${major}.dll)
  elseif(APPLE)
    set(assimp_library libassimp.${major}.dylib)
  else()
    set(assimp_library libassimp.so.${major})
  endif()
  target_include_directories(weft_toolkit SYSTEM PRIVATE ${ASSIMP_INCLUDE_DIRS})
  target_compile_definitions(weft_toolkit PUBLIC WEFT_HAVE_ASSIMP
                             PRIVATE WEFT_ASSIMP_LIBRARY="${assimp_library}")
  # AddressSanitizer looks for C++'s runtime only at the start, and without it Assimp cannot throw.
  if(WEFT_SANITIZE MATCHES address)
    target_link_libraries(weft_toolkit PUBLIC -Wl,--push-state,--no-as-needed,-lstdc++,--pop-state)
  endif()
else()
  message(STATUS "Assimp 5.2 was not found, so OBJ and glTF files will be refused")
endif()

# A trace's web page is built in.
file(GLOB page_sources CONFIGURE_DEPENDS explain/page/*)
set(page_header ${CMAKE_CURRENT_BINARY_DIR}/page_files.h)
add_custom_command(OUTPUT ${page_header} DEPENDS ${page_sources} VERBATIM
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=${page_header}
          -P ${CMAKE_CURRENT_SOURCE_DIR}/explain/page/Embed.cmake)
target_sources(weft_toolkit PRIVATE ${page_header})
target_include_directories(weft_toolkit PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
