ludus_folder_library(ludus_learner PUBLIC ludus_core PRIVATE ${GLOO_LIBRARY})
