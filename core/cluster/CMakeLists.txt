ludus_folder_library(ludus_cluster
  PUBLIC ludus_run PkgConfig::libzmq PkgConfig::prometheus-cpp-core
  PRIVATE Boost::headers OpenSSL::SSL PkgConfig::hiredis)
# Ludus uses neither, and in Boost 1.74 both are more than a current Clang accepts.
target_compile_definitions(ludus_cluster
  PRIVATE BOOST_ASIO_DISABLE_BOOST_DATE_TIME BOOST_ASIO_DISABLE_CO_AWAIT)
