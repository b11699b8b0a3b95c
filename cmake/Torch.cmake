# Defines the target ludus_libtorch: the system's LibTorch, or the one at LUDUS_TORCH_ROOT. That is
# an unpacked zip, or the `torch` folder of PyPI's package, beside which NVIDIA's own packages lie.
# Neither needs nvcc, so LibTorch's CMake package is not used.
add_library(ludus_libtorch INTERFACE)

if(NOT LUDUS_CUDA AND NOT LUDUS_TORCH_ROOT)
  find_library(TORCH_CPU_LIBRARY torch_cpu)
  find_library(C10_LIBRARY c10)
  if(NOT TORCH_CPU_LIBRARY)
    message(FATAL_ERROR "No LibTorch is installed; docs/installing.md says how to use a downloaded one")
  endif()
  target_link_libraries(ludus_libtorch INTERFACE ${TORCH_CPU_LIBRARY} ${C10_LIBRARY})
  return()
endif()

if(NOT EXISTS "${LUDUS_TORCH_ROOT}/include/ATen")
  message(FATAL_ERROR "LUDUS_TORCH_ROOT is no LibTorch folder; docs/installing.md says how to get one")
endif()
target_include_directories(ludus_libtorch SYSTEM INTERFACE ${LUDUS_TORCH_ROOT}/include)
set(libraries torch_cpu c10)
if(LUDUS_CUDA)
  # torch_cuda only registers its kernels, so the linker must not drop it for being unused.
  target_link_options(ludus_libtorch INTERFACE LINKER:--no-as-needed)
  list(APPEND libraries torch_cuda c10_cuda)
endif()
foreach(library ${libraries})
  target_link_libraries(ludus_libtorch INTERFACE ${LUDUS_TORCH_ROOT}/lib/lib${library}.so)
endforeach()
if(NOT LUDUS_CUDA)
  return()
endif()

file(GLOB nvidia LIST_DIRECTORIES true ${LUDUS_TORCH_ROOT}/../nvidia/*)
set(roots ${LUDUS_TORCH_ROOT} ${nvidia} $ENV{CUDA_HOME} /usr/local/cuda)
foreach(header cuda_runtime_api nccl)
  find_path(${header}_FOLDER ${header}.h HINTS ${roots} PATH_SUFFIXES include REQUIRED)
  target_include_directories(ludus_libtorch SYSTEM INTERFACE ${${header}_FOLDER})
endforeach()
find_library(CUDART_LIBRARY NAMES libcudart.so.13 libcudart.so.12 cudart
  HINTS ${roots} PATH_SUFFIXES lib lib64 REQUIRED)
find_library(NCCL_LIBRARY NAMES libnccl.so.2 nccl HINTS ${roots} PATH_SUFFIXES lib lib64 REQUIRED)
target_link_libraries(ludus_libtorch INTERFACE ${CUDART_LIBRARY} ${NCCL_LIBRARY})
