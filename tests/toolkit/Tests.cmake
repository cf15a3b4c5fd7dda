# The toolkit as a front end other than the command line calls it.
if(TARGET weft_toolkit)
  add_executable(toolkit_host ${CMAKE_CURRENT_LIST_DIR}/host.c)
  target_link_libraries(toolkit_host PRIVATE weft_toolkit test_support)
  add_test(NAME toolkit_host COMMAND toolkit_host)
endif()
