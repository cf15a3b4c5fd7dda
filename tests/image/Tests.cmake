# This test calls zlib, and parts of the library that only some builds have.
target_compile_definitions(image_deflate PRIVATE $<TARGET_PROPERTY:weft_objects,COMPILE_DEFINITIONS>)
target_link_libraries(image_deflate PRIVATE ${weft_libraries})
