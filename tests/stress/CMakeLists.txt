file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(plcmc_stress ${sources})
set_target_properties(plcmc_stress PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(plcmc_stress PRIVATE plcmc_codegen plcmc_frontend)
plcmc_warnings(plcmc_stress)
plcmc_unity(plcmc_stress)

add_test(NAME stress.quick COMMAND plcmc_stress --count 1000)
