# Defines the target ludus_libtorch: the system's LibTorch, or the one at LUDUS_TORCH_ROOT, which is
# an unpacked zip or the `torch` folder of PyPI's package. LibTorch's own CMake package is not used,
# because it asks for nvcc.
add_library(ludus_libtorch INTERFACE)

if(LUDUS_TORCH_ROOT)
  if(NOT EXISTS "${LUDUS_TORCH_ROOT}/include/ATen")
    message(FATAL_ERROR "LUDUS_TORCH_ROOT is no LibTorch folder; docs/installing.md says how to get one")
  endif()
  target_include_directories(ludus_libtorch SYSTEM INTERFACE ${LUDUS_TORCH_ROOT}/include)
  target_link_libraries(ludus_libtorch
    INTERFACE ${LUDUS_TORCH_ROOT}/lib/libtorch_cpu.so ${LUDUS_TORCH_ROOT}/lib/libc10.so)
  return()
endif()

find_library(TORCH_CPU_LIBRARY torch_cpu)
find_library(C10_LIBRARY c10)
if(NOT TORCH_CPU_LIBRARY)
  message(FATAL_ERROR "No LibTorch is installed; docs/installing.md says how to use a downloaded one")
endif()
target_link_libraries(ludus_libtorch INTERFACE ${TORCH_CPU_LIBRARY} ${C10_LIBRARY})
