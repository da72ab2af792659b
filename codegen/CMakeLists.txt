find_package(LLVM 19.1 REQUIRED CONFIG)

# Static components, and only these: loading the shared libLLVM takes longer than most checks do.
llvm_map_components_to_libnames(llvm_libraries nativecodegen orcjit instcombine scalaropts)

plcmc_layer(codegen)
target_include_directories(plcmc_codegen SYSTEM PRIVATE ${LLVM_INCLUDE_DIRS})
target_link_libraries(plcmc_codegen PUBLIC plcmc_ir PRIVATE ${llvm_libraries})
target_compile_definitions(plcmc_codegen PRIVATE PLCMC_RELEASE="${PROJECT_VERSION}")
