find_package(TBB REQUIRED)
pkg_check_modules(GMP REQUIRED IMPORTED_TARGET GLOBAL gmpxx)
pkg_check_modules(MPFR REQUIRED IMPORTED_TARGET GLOBAL mpfr)
pkg_check_modules(Z3 REQUIRED IMPORTED_TARGET GLOBAL z3)
find_library(ARB_LIBRARY flint-arb REQUIRED)
find_library(FLINT_LIBRARY flint REQUIRED)

plcmc_layer(runtime EXCLUDE "/cluster/mpi/")
target_link_libraries(plcmc_runtime
  PUBLIC fmt::fmt PkgConfig::GMP
  PRIVATE TBB::tbb PkgConfig::MPFR PkgConfig::Z3 ${ARB_LIBRARY} ${FLINT_LIBRARY} nlohmann_json::nlohmann_json)
