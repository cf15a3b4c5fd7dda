# Run with -P: writes the files of this folder into the header OUTPUT as C arrays, each with the
# SHA-256 digest by which the page's content security policy allows it.
set(header "/* Made by toolkit/explain/page/Embed.cmake. */\n")

function(define name hex)
  string(REGEX REPLACE "(..)" "0x\\1," bytes ${hex})
  set(header "${header}const unsigned char ${name}[] = {${bytes}0};\n" PARENT_SCOPE)
endfunction()

function(embed name)
  set(text "")
  foreach(file IN LISTS ARGN)
    file(READ ${CMAKE_CURRENT_LIST_DIR}/${file} part)
    string(APPEND text "${part}")
  endforeach()
  string(REPLACE "\r" "" text "${text}") # A browser drops them before it takes the digest.
  string(HEX "${text}" hex)
  string(SHA256 digest "${text}")
  define(${name} ${hex})
  define(${name}_digest ${digest})
  set(header "${header}" PARENT_SCOPE)
endfunction()

embed(page_template page.html)
embed(page_style page.css)
embed(page_script elements.js panels.js fetch.js page.js)
file(WRITE ${OUTPUT} "${header}")
