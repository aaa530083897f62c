# liburlua. The objects are built once, and go into the shared library, the executable, the Lua
# module and the C tests.
set(sources
  blend.c boundary.c cells.c config.c constraints.c dispatch.c elementary.c error.c fields.c file.c
  grid.c monitor.c quantities.c regrid.c riemann.c sim.c step.c
  checkpoint/checkpoint.c checkpoint/container.c checkpoint/read.c checkpoint/write.c
  css/chebyshev.c css/collocation.c css/equations.c css/mode.c css/shooting.c css/solve.c)

add_library(urlua_objects OBJECT ${sources})
target_include_directories(urlua_objects PUBLIC include)
target_link_libraries(urlua_objects PUBLIC ZLIB::ZLIB PkgConfig::LAPACKE m)
set(objects $<TARGET_OBJECTS:urlua_objects>)

# One source gives every kernel path, for each equation of state.
macro(urlua_kernel_path name lanes)
  foreach(gas 0 1)
    set(target urlua_kernels_${name}_${gas})
    add_library(${target} OBJECT kernels/kernel.c)
    target_compile_definitions(${target} PRIVATE
      URLUA_LANES=${lanes} URLUA_GAS=${gas} URLUA_KERNELS=${target})
    target_compile_options(${target} PRIVATE ${ARGN})
    list(APPEND objects $<TARGET_OBJECTS:${target}>)
  endforeach()
endmacro()

urlua_kernel_path(scalar 1)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  target_compile_definitions(urlua_objects PRIVATE URLUA_X86_PATHS)
  urlua_kernel_path(avx2 4 -mavx2)
  urlua_kernel_path(avx512 8 -mavx512f -mavx512dq)
endif()

add_library(urlua_static STATIC ${objects})
add_library(urlua_engine SHARED ${objects})
foreach(target urlua_static urlua_engine)
  target_include_directories(${target} PUBLIC
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_link_libraries(${target} PRIVATE ZLIB::ZLIB PkgConfig::LAPACKE m)
endforeach()
set_target_properties(urlua_engine PROPERTIES
  OUTPUT_NAME urlua EXPORT_NAME urlua VERSION ${PROJECT_VERSION} SOVERSION 0
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_library(urlua::urlua ALIAS urlua_engine)
