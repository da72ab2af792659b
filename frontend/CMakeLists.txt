plcmc_layer(frontend)
target_link_libraries(plcmc_frontend PUBLIC plcmc_ir)
