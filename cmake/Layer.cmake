function(plcmc_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wno-missing-field-initializers
                                           $<$<BOOL:${PLCMC_WERROR}>:-Werror>)
endfunction()

# Makes the current folder the library plcmc_<name>, less the files that match EXCLUDE.
# Its include path shows this folder alone, so including a layer that is not linked fails to build.
function(plcmc_layer name)
  cmake_parse_arguments(ARG "" "EXCLUDE" "" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  if(ARG_EXCLUDE)
    list(FILTER sources EXCLUDE REGEX "${ARG_EXCLUDE}")
  endif()
  add_library(plcmc_${name} STATIC ${sources})
  set(view ${PROJECT_BINARY_DIR}/include/${name})
  file(MAKE_DIRECTORY ${view})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${view}/${name} SYMBOLIC)
  target_include_directories(plcmc_${name} PUBLIC $<BUILD_INTERFACE:${view}>)
  plcmc_warnings(plcmc_${name})
endfunction()
