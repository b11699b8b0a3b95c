# Bundles the page in the build folder, and lists its files in page_files. report_script draws the
# charts of `ludus report`.
find_program(NPM npm)
find_program(NODE NAMES node nodejs)
if(NOT NPM OR NOT NODE)
  message(FATAL_ERROR "The web page needs Node.js and npm; -DLUDUS_WEB=OFF leaves it out")
endif()

set(web ${CMAKE_CURRENT_LIST_DIR})
set(work ${CMAKE_CURRENT_BINARY_DIR}/web)
file(MAKE_DIRECTORY ${work})
add_custom_command(
  OUTPUT ${work}/installed
  COMMAND ${CMAKE_COMMAND} -E copy ${web}/package.json ${web}/package-lock.json ${work}
  COMMAND ${NPM} ci --omit=dev --ignore-scripts --no-audit --no-fund --loglevel=error
  COMMAND ${CMAKE_COMMAND} -E touch installed
  DEPENDS ${web}/package-lock.json
  WORKING_DIRECTORY ${work}
  COMMENT "Installing the web page's libraries")

file(GLOB_RECURSE page_sources CONFIGURE_DEPENDS ${web}/src/*)
list(FILTER page_sources EXCLUDE REGEX /generated/)
set(page_files index.html page.js page.css icon.svg pieces.svg licences.txt)
list(TRANSFORM page_files PREPEND ${work}/page/)
set(report_script ${work}/page/report.js)
add_custom_command(
  OUTPUT ${page_files} ${report_script}
  COMMAND ${CMAKE_COMMAND} -E copy ${web}/bundle.mjs ${work}
  COMMAND ${NODE} bundle.mjs ${web}/src
  DEPENDS ${work}/installed ${web}/bundle.mjs ${page_sources}
  WORKING_DIRECTORY ${work}
  COMMENT "Bundling the web page")
