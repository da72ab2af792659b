cmake_minimum_required(VERSION 3.25)
project(check_bounds LANGUAGES CXX)

find_package(plcmc 0.1 REQUIRED)

add_executable(check_bounds main.cpp)
target_link_libraries(check_bounds PRIVATE plcmc::plcmc)
