plcmc_layer(codegen)
target_link_libraries(plcmc_codegen PUBLIC plcmc_ir)
