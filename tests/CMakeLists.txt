find_package(Catch2 2 REQUIRED)

add_library(test_main STATIC support/main.cpp)
target_link_libraries(test_main PUBLIC Catch2::Catch2)
target_compile_definitions(test_main PUBLIC CATCH_CONFIG_FAST_COMPILE)

# Tests are many and short-lived: they are compiled without optimisation to keep builds quick.
target_compile_options(test_main PUBLIC -O0)

# Makes the Catch2 program test_<folder> from the files of tests/<folder>.
function(plcmc_test folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(NOT sources)
    return()
  endif()
  add_executable(test_${folder} ${sources})
  target_link_libraries(test_${folder} PRIVATE test_main ${ARGN})
  target_include_directories(test_${folder} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  plcmc_warnings(test_${folder})
  add_test(NAME ${folder} COMMAND test_${folder} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endfunction()

plcmc_test(exact plcmc_runtime)
plcmc_test(symbolic plcmc_runtime)
plcmc_test(ir plcmc_ir)
plcmc_test(syntax plcmc_frontend)
plcmc_test(language plcmc_frontend)
plcmc_test(system plcmc_frontend)
plcmc_test(plant plcmc_frontend)
plcmc_test(run plcmc_frontend)
plcmc_test(search plcmc_frontend)
plcmc_test(codegen plcmc_codegen plcmc_frontend)
plcmc_test(report plcmc_cli)
plcmc_test(api plcmc_cli)
