ludus_folder_library(ludus_search PUBLIC ludus_inference)
ludus_vectorize(alphabeta/tuner.cc mcts/network_evaluator.cc)
