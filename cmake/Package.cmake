# What CPack makes: a Debian package and a tarball, each with all that Install.cmake names.
set(CPACK_GENERATOR TGZ DEB)
set(CPACK_SOURCE_GENERATOR "")
set(CPACK_PACKAGE_CONTACT "The Weft authors")
set(CPACK_PACKAGE_DESCRIPTION "\
Weft runs shader bytecode and assembly of models 1 to 6 without a GPU.
This package has the weft program, the C library and its headers.")
string(TOLOWER "weft-${PROJECT_VERSION}-${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR}"
       CPACK_PACKAGE_FILE_NAME)
set(CPACK_STRIP_FILES ON)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
# Loaded when a model is read, so no search of the binaries finds it.
if(ASSIMP_FOUND)
  string(REGEX MATCH "^[0-9]+" assimp_major ${ASSIMP_VERSION})
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS libassimp${assimp_major})
endif()
# For HLSL, and for linking the static library.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "\
vkd3d-compiler (>= 1.14), libzydis-dev, zlib1g-dev, libpng-dev, libjpeg-dev, libopenexr-dev, \
libdeflate-dev, libzstd-dev, liblzma-dev, liblz4-dev, libmspack-dev")
include(CPack)
