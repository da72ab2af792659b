cmake_minimum_required(VERSION 3.25)
project(plcmc VERSION 0.1.0 LANGUAGES C CXX DESCRIPTION "Model checker for networked PLCs and their plant")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

option(PLCMC_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(PLCMC_WERROR "Treat compiler warnings as errors" OFF)

include(cmake/Layer.cmake)
find_package(PkgConfig REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)

add_subdirectory(runtime)
add_subdirectory(ir)
add_subdirectory(frontend)
add_subdirectory(codegen)
add_subdirectory(cli)

if(PLCMC_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
