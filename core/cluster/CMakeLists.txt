ludus_folder_library(ludus_cluster
  PUBLIC ludus_run PkgConfig::libzmq PkgConfig::prometheus-cpp-core
  PRIVATE OpenSSL::Crypto PkgConfig::cpp-httplib PkgConfig::hiredis)
