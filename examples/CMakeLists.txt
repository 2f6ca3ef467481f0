# Builds the shock tube against an installed eostab. docs/tasks/examples.md has the commands.
cmake_minimum_required(VERSION 3.20)
project(eostab_examples LANGUAGES C)

find_package(eostab 1.1 REQUIRED COMPONENTS hdf5)

add_executable(shock_tube shock_tube.c)
target_link_libraries(shock_tube PRIVATE eostab::hdf5 m)
