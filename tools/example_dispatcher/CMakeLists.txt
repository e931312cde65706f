cmake_minimum_required(VERSION 3.25)
project(ExampleDispatcher LANGUAGES CXX)

find_package(RailLab 0.1 REQUIRED)
add_executable(example-dispatcher main.cpp)
target_link_libraries(example-dispatcher PRIVATE raillab::dispatch raillab::formats)
