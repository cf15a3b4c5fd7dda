# The public surface: the headers, the libraries' symbols and the reference agree, and all
# that was released is still there.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)
  foreach(name IN ITEMS surface released)
    add_test(NAME api_${name} COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_LIST_DIR}/${name}.py)
  endforeach()
  set_tests_properties(api_surface api_released PROPERTIES ENVIRONMENT
    "CC=${CMAKE_C_COMPILER};SHARED=$<TARGET_FILE:weft_shared>;STATIC=$<TARGET_FILE:weft_static>")
endif()
