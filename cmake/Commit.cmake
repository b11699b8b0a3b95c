# A script: writes the source file OUTPUT, which names VERSION and the commit of the current folder.
# The file is touched only when that changes.
if(EXISTS .git)
  execute_process(COMMAND git describe --always --dirty --abbrev=12 --exclude=*
    OUTPUT_VARIABLE commit OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
if(NOT commit)
  set(commit unknown)
endif()
file(CONFIGURE OUTPUT ${OUTPUT} @ONLY CONTENT [[
#include <string_view>
namespace ludus {
std::string_view version_and_commit() { return "@VERSION@ (commit @commit@)"; }
}
]])
