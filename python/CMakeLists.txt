# The Python package. The build tree has one to import, in python/, and pip has this install it.
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)

# What weft.info() reports. The library and the toolkit define WEFT_HAVE_NAME for each that they use.
get_target_property(library_definitions weft_objects COMPILE_DEFINITIONS)
get_target_property(toolkit_definitions weft_toolkit COMPILE_DEFINITIONS)
set(found ${library_definitions} ${toolkit_definitions})
if(WEFT_ZYDIS_LIBRARY IN_LIST weft_libraries)
  list(APPEND found WEFT_HAVE_JIT)
endif()
set(missing "")
foreach(feature JIT ZLIB PNG JPEG EXR ZSTD LZMA LZ4 MSPACK LIBDEFLATE ASSIMP)
  if(NOT WEFT_HAVE_${feature} IN_LIST found)
    string(TOLOWER ${feature} name)
    list(APPEND missing ${name})
  endif()
endforeach()
list(JOIN missing "," missing)
if(missing)
  message(WARNING "The Python package will lack: ${missing}. docs/install.md lists the libraries.")
endif()

file(GLOB sources CONFIGURE_DEPENDS native/*.c)
set(package ${CMAKE_CURRENT_BINARY_DIR}/weft)
Python_add_library(weft_python MODULE ${sources})
target_link_libraries(weft_python PRIVATE weft_toolkit)
# The stable ABI of Python 3.11, the first with the buffer protocol, serves every later one.
target_compile_definitions(weft_python PRIVATE Py_LIMITED_API=0x030B0000
                           WEFT_MISSING_FEATURES="${missing}")
set_target_properties(weft_python PROPERTIES OUTPUT_NAME _native SUFFIX .abi3.so
                      LIBRARY_OUTPUT_DIRECTORY ${package})
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  # Or a libweft.so of another release in the same process could stand in for our own copy.
  target_link_options(weft_python PRIVATE LINKER:--exclude-libs,ALL)
endif()

file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/weft weft/*.py)
file(MAKE_DIRECTORY ${package})
foreach(module IN LISTS modules)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/weft/${module} ${package}/${module} SYMBOLIC)
endforeach()

if(SKBUILD)
  install(TARGETS weft_python LIBRARY DESTINATION weft)
  install(TARGETS weft RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR})
endif()
