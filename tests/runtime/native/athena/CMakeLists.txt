# The Athena++ adapter, from an installed eostab, among our stand-ins for the declarations that it needs.
cmake_minimum_required(VERSION 3.20)
project(athena_harness LANGUAGES C CXX)
set(CMAKE_CXX_STANDARD 11)
set(CMAKE_CXX_EXTENSIONS OFF)
find_package(eostab 1.1 REQUIRED COMPONENTS hdf5)
find_package(Threads REQUIRED)

# The adapter finds the host's headers by relative paths, so it must lie where a user would put it.
file(COPY src DESTINATION .)
file(COPY ${eostab_ADAPTERS_DIR}/athena/eostab.cpp DESTINATION src/eos/general)
foreach(name plain unusual)
  add_executable(${name} driver.cpp ${PROJECT_BINARY_DIR}/src/eos/general/eostab.cpp)
  target_include_directories(${name} PRIVATE src)
  target_link_libraries(${name} eostab::hdf5 Threads::Threads)
endforeach()
# Three options of the host at once: single precision, MPI and fast math.
target_compile_definitions(unusual PRIVATE SINGLE_PRECISION MPI_PARALLEL)
target_compile_options(unusual PRIVATE -O1 -ffast-math)
