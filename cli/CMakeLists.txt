plcmc_layer(cli EXCLUDE "/main\\.cpp$")
target_link_libraries(plcmc_cli PUBLIC plcmc_frontend plcmc_codegen PRIVATE nlohmann_json::nlohmann_json)
