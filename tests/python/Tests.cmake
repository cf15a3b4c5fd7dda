# The Python package, as the build tree has it. Its Python needs requirements.txt.
if(TARGET weft_python)
  find_package(Python REQUIRED COMPONENTS Interpreter)
  function(add_python_test name)
    add_test(NAME python_${name} COMMAND Python::Interpreter -B -m ${ARGN}
             WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  endfunction()
  add_python_test(pytest pytest -q -p no:cacheprovider)
  set_tests_properties(python_pytest PROPERTIES ENVIRONMENT
    "WEFT=$<TARGET_FILE:weft>;PYTHONPATH=${PROJECT_BINARY_DIR}/python")
  add_python_test(ruff ruff check --no-cache)
  add_python_test(mypy mypy --strict --cache-dir ${PROJECT_BINARY_DIR}/mypy-package 
                  python/weft bench/python)
endif()
