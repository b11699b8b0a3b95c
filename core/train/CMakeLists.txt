ludus_folder_library(ludus_train EXCEPT "^torch/" PUBLIC ludus_inference PRIVATE ${CMAKE_DL_LIBS})
ludus_vectorize(kernels/float_norm.cc kernels/float_nnue.cc)
set_source_files_properties(kernels/float_convolution.cc kernels/float_product.cc
  PROPERTIES COMPILE_OPTIONS -ffp-contract=fast)
# The Python package compiles the module for the PyTorch that it finds, with torch/cuda too.
if(LUDUS_PYTHON)
  return()
endif()

# LibTorch is slow to link and to start, so it lives in a module that is loaded when needed.
file(GLOB torch_sources CONFIGURE_DEPENDS torch/*.cc)
add_library(ludus_torch MODULE ${torch_sources})
target_link_libraries(ludus_torch PRIVATE ludus_train ludus_libtorch ${GOMP_LIBRARY})
# Without OpenMP, at::parallel_for uses one thread.
set_source_files_properties(torch/boards.cc PROPERTIES COMPILE_OPTIONS -fopenmp)
