cmake_minimum_required(VERSION 3.25)
project(ReleasedProgram LANGUAGES CXX)

find_package(RailLab 0.1 REQUIRED)
add_executable(released-program main.cpp)
target_link_libraries(released-program PRIVATE raillab::report)
