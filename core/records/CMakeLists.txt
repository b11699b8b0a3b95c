ludus_folder_library(ludus_records
  PUBLIC ludus_config ludus_game ludus_proto
  PRIVATE PkgConfig::libarchive PkgConfig::uchardet)
