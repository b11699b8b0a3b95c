ludus_folder_library(ludus_learner PUBLIC ludus_arena ludus_cluster PRIVATE ${GLOO_LIBRARY})
