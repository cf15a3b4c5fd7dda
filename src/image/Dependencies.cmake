# Each library is optional. Without it, its type of file is refused by name.
function(weft_use_codec name found purpose package)
  if(found)
    target_compile_definitions(weft_objects PRIVATE WEFT_HAVE_${name})
    target_include_directories(weft_objects SYSTEM PRIVATE ${ARGN})
  else()
    message(STATUS "Weft: building without ${purpose} (install ${package})")
  endif()
endfunction()

find_package(ZLIB QUIET)
weft_use_codec(ZLIB "${ZLIB_FOUND}" "PNG and EXR files" zlib1g-dev ${ZLIB_INCLUDE_DIRS})

# For a library that is of no use without zlib, and has no package file that suits C.
macro(weft_find_codec name header library purpose package)
  find_path(WEFT_${name}_INCLUDE_DIR ${header} ${ARGN})
  find_library(WEFT_${name}_LIBRARY ${library})
  set(codec_found FALSE)
  if(ZLIB_FOUND AND WEFT_${name}_INCLUDE_DIR AND WEFT_${name}_LIBRARY)
    set(codec_found TRUE)
    list(APPEND weft_libraries ${WEFT_${name}_LIBRARY})
  endif()
  weft_use_codec(${name} ${codec_found} "${purpose}" ${package} ${WEFT_${name}_INCLUDE_DIR})
endmacro()

weft_find_codec(EXR openexr.h OpenEXRCore "reading EXR files" libopenexr-dev PATH_SUFFIXES OpenEXR)
weft_find_codec(ZSTD zstd.h zstd "KTX files with Zstandard" libzstd-dev)
weft_find_codec(LZMA lzma.h lzma "Source's compressed shaders" liblzma-dev)
weft_find_codec(LZ4 lz4.h lz4 "XNB files with LZ4" liblz4-dev)
weft_find_codec(MSPACK mspack.h mspack "XNB files with LZX" libmspack-dev)
# Without this one, zlib does its work more slowly.
weft_find_codec(LIBDEFLATE libdeflate.h deflate "fast PNG and EXR files" libdeflate-dev)

find_package(PNG 1.6 QUIET)
weft_use_codec(PNG "${PNG_FOUND}" "reading PNG files" libpng-dev ${PNG_INCLUDE_DIRS})
if(PNG_FOUND)
  list(APPEND weft_libraries ${PNG_LIBRARIES}) # zlib among them
elseif(ZLIB_FOUND)
  list(APPEND weft_libraries ${ZLIB_LIBRARIES})
endif()

find_package(JPEG QUIET)
weft_use_codec(JPEG "${JPEG_FOUND}" "JPEG files" libjpeg-dev ${JPEG_INCLUDE_DIRS})
if(JPEG_FOUND)
  list(APPEND weft_libraries ${JPEG_LIBRARIES})
endif()

# GCC's -O2 leaves loops of unknown length scalar.
set_source_files_properties(image/deflate_noise.c image/exr_write.c image/exr_zip.c image/mips.c
                            image/png_write.c PROPERTIES COMPILE_OPTIONS -ftree-vectorize)
