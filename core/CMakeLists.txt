# The libraries, from the bottom up. Each sees the headers of those that it links, and no others.
foreach(library util config game records model inference train data search players arena run cluster)
  add_subdirectory(${library})
endforeach()
