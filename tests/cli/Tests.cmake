# Each test_NAME.py here drives the program end to end, as the test cli_NAME.
if(TARGET weft)
  find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)
  add_library(mock_dxcompiler MODULE ${CMAKE_CURRENT_LIST_DIR}/mock_dxcompiler.c)
  file(GLOB cli_tests CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/test_*.py)
  foreach(file IN LISTS cli_tests)
    string(REGEX REPLACE "^.*/test_(.*)\\.py$" "cli_\\1" name ${file})
    add_test(NAME ${name} COMMAND Python3::Interpreter -B -m unittest ${file}
             WORKING_DIRECTORY ${CMAKE_CURRENT_LIST_DIR})
    set_tests_properties(${name} PROPERTIES ENVIRONMENT
      "WEFT=$<TARGET_FILE:weft>;MOCK_DXCOMPILER=$<TARGET_FILE:mock_dxcompiler>")
  endforeach()
  if(WEFT_INSTALL AND NOT WEFT_SANITIZE AND NOT CMAKE_C_FLAGS_DEBUG MATCHES "--coverage"
     AND CMAKE_INSTALL_LIBDIR STREQUAL "lib")
    set_property(TEST cli_docs APPEND PROPERTY ENVIRONMENT WEFT_TEST_INSTALLABLE=1)
  endif()
endif()
