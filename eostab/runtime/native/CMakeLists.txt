# The eostab libraries. Install them and use find_package(eostab), or use add_subdirectory on this folder.
cmake_minimum_required(VERSION 3.20)
project(eostab VERSION 1.2.0 DESCRIPTION "Equation-of-state lookup for fully ionised plasma" LANGUAGES C)

include(CheckLanguage)
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(EOSTAB_HDF5 AUTO CACHE STRING "Build the loader of table files: ON, OFF, or AUTO if libhdf5 is found")
set(EOSTAB_FORTRAN AUTO CACHE STRING "Build the Fortran modules: ON, OFF, or AUTO if a compiler is found")
option(EOSTAB_VECTORS "Include the AVX2 and AVX-512 code, which is chosen at run time" ON)

if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Type of build" FORCE)
endif()
if(NOT DEFINED CMAKE_POSITION_INDEPENDENT_CODE)
  set(CMAKE_POSITION_INDEPENDENT_CODE ON)
endif()

# As a subdirectory of a project with no build type, the kernel would be compiled at -O0 and run many times slower.
# So this folder takes the flags of a release, unless the project has chosen a level in its own flags.
macro(eostab_optimise language)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES AND NOT CMAKE_${language}_FLAGS MATCHES "(^| )[-/]O")
    string(APPEND CMAKE_${language}_FLAGS " ${CMAKE_${language}_FLAGS_RELEASE}")
  endif()
endmacro()
eostab_optimise(C)

# Makes the library that users link as eostab::NAME.
set(components "")
macro(eostab_library name target)
  add_library(${target} ${ARGN})
  add_library(eostab::${name} ALIAS ${target})
  set_target_properties(${target} PROPERTIES
    EXPORT_NAME ${name} VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
  # Shared libraries of ours find each other in the folder where they are installed.
  set_property(TARGET ${target} APPEND PROPERTY INSTALL_RPATH "$<IF:$<PLATFORM_ID:Darwin>,@loader_path,$ORIGIN>")
  install(TARGETS ${target} EXPORT eostab)
  list(APPEND components ${name})
endmacro()

file(GLOB kernel_sources CONFIGURE_DEPENDS kernel/*.c)
eostab_library(eostab eostab ${kernel_sources})
target_compile_features(eostab PRIVATE c_std_99)
target_include_directories(eostab PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(eostab PRIVATE $<$<BOOL:${UNIX}>:m>)
# These keep NaN handling when the host project has -ffast-math, and give the same bits as the Python package.
target_compile_options(eostab PRIVATE
  "$<$<C_COMPILER_ID:GNU,Clang,AppleClang,IntelLLVM>:-fno-fast-math;-ffp-contract=off;-fno-math-errno>")
if(NOT EOSTAB_VECTORS)
  target_compile_definitions(eostab PRIVATE EOSTAB_NO_VECTORS)
endif()
install(FILES eostab.h TYPE INCLUDE)
# eostab_inline.h includes the kernel's headers by relative paths, so they go together into a folder of their own.
file(CONFIGURE OUTPUT forwarding/eostab_inline.h CONTENT "#include \"eostab/eostab_inline.h\"\n")
install(FILES ${PROJECT_BINARY_DIR}/forwarding/eostab_inline.h TYPE INCLUDE)
install(FILES eostab.h eostab_inline.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/eostab)
install(DIRECTORY kernel DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/eostab FILES_MATCHING PATTERN "*.h")
# Adapters are sources that users copy into their host code.
set(adapter_folder ${CMAKE_INSTALL_DATADIR}/eostab/adapters)
install(DIRECTORY adapters/ DESTINATION ${adapter_folder})

string(TOUPPER "${EOSTAB_HDF5}" hdf5_choice)
if(hdf5_choice STREQUAL "AUTO")
  find_package(HDF5 COMPONENTS C)
elseif(hdf5_choice)
  find_package(HDF5 REQUIRED COMPONENTS C)
endif()
# A parallel libhdf5 includes mpi.h, though the loader makes no call of MPI.
if(hdf5_choice AND HDF5_FOUND AND HDF5_IS_PARALLEL)
  find_package(MPI COMPONENTS C)
  if(NOT MPI_C_FOUND)
    set(problem "libhdf5 was built with MPI, but CMake finds no MPI. Set MPI_C_COMPILER to that MPI's mpicc.")
    if(NOT hdf5_choice STREQUAL "AUTO")
      message(FATAL_ERROR "${problem}")
    endif()
    message(WARNING "The loader is left out: ${problem}")
    set(hdf5_choice OFF)
  endif()
endif()
if(hdf5_choice AND HDF5_FOUND)
  find_package(Threads REQUIRED)
  eostab_library(hdf5 eostab_hdf5 loader/open.c)
  target_compile_features(eostab_hdf5 PRIVATE c_std_99)
  target_link_libraries(eostab_hdf5 PUBLIC eostab PRIVATE
    $<BUILD_INTERFACE:HDF5::HDF5> $<INSTALL_INTERFACE:eostab::libhdf5> Threads::Threads $<$<BOOL:${UNIX}>:m>)
  if(HDF5_IS_PARALLEL)
    target_link_libraries(eostab_hdf5 PRIVATE MPI::MPI_C)
  endif()
  install(FILES eostab_hdf5.h TYPE INCLUDE)
  # A machine may have several libhdf5, so the installed copy remembers this one: for CMake, and as flags for make.
  foreach(library IN LISTS HDF5_C_LIBRARIES)
    if(TARGET ${library})
      get_target_property(library ${library} LOCATION)
    endif()
    list(APPEND hdf5_libraries ${library})
    string(APPEND hdf5_flags "${library} ")
    if(library MATCHES "^(/.*)/libhdf5[^/]*$")
      string(APPEND hdf5_flags "-Wl,-rpath,${CMAKE_MATCH_1} ")
    endif()
  endforeach()
  file(WRITE ${PROJECT_BINARY_DIR}/hdf5_link_flags "${hdf5_flags}\n")
  install(FILES ${PROJECT_BINARY_DIR}/hdf5_link_flags DESTINATION ${CMAKE_INSTALL_DATADIR}/eostab)
endif()

string(TOUPPER "${EOSTAB_FORTRAN}" fortran_choice)
if(fortran_choice STREQUAL "AUTO")
  check_language(Fortran)
  set(fortran_choice "${CMAKE_Fortran_COMPILER}")
endif()
if(fortran_choice)
  enable_language(Fortran)
  eostab_optimise(Fortran)
  # A folder of their own: gfortran does not look for modules in the system's, and CMake does not name those.
  set(module_folder ${CMAKE_INSTALL_INCLUDEDIR}/eostab)
  eostab_library(fortran eostab_fortran
    fortran/eostab_constants.f90 fortran/eostab_binding.f90 fortran/eostab_procedures.f90 fortran/eostab.f90)
  # Fortran's eostab_columns grows with each new quantity, so a program is tied to the minor version that compiled it.
  set_target_properties(eostab_fortran PROPERTIES Fortran_MODULE_DIRECTORY ${PROJECT_BINARY_DIR}/modules
    SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
  target_include_directories(eostab_fortran PUBLIC
    $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/modules> $<INSTALL_INTERFACE:${module_folder}>)
  target_link_libraries(eostab_fortran PUBLIC eostab)
  if(TARGET eostab_hdf5)
    target_sources(eostab_fortran PRIVATE fortran/eostab_hdf5.f90 adapters/helmholtz/eostab_helmholtz.f90)
    target_link_libraries(eostab_fortran PUBLIC eostab_hdf5)
  endif()
  install(DIRECTORY ${PROJECT_BINARY_DIR}/modules/ DESTINATION ${module_folder})
endif()

list(JOIN components ", eostab::" listed)
message(STATUS "eostab ${PROJECT_VERSION} builds eostab::${listed}")

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/eostab)
configure_package_config_file(cmake/eostabConfig.cmake.in eostabConfig.cmake INSTALL_DESTINATION ${package_folder}
  PATH_VARS adapter_folder)
write_basic_package_version_file(eostabConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT eostab NAMESPACE eostab:: FILE eostabTargets.cmake DESTINATION ${package_folder})
install(FILES ${PROJECT_BINARY_DIR}/eostabConfig.cmake ${PROJECT_BINARY_DIR}/eostabConfigVersion.cmake
  DESTINATION ${package_folder})
