plcmc_layer(cli EXCLUDE "/main\\.cpp$")
target_link_libraries(plcmc_cli PUBLIC plcmc_frontend plcmc_codegen PRIVATE nlohmann_json::nlohmann_json)

include(report/page/embed.cmake)
plcmc_embed_report_page(plcmc_cli)
