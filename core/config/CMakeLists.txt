ludus_folder_library(ludus_config PUBLIC ludus_util PRIVATE PkgConfig::tomlplusplus)
