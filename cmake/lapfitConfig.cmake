# Defines lapfit::lapfit (shared) and lapfit::static.
include("${CMAKE_CURRENT_LIST_DIR}/lapfitTargets.cmake")
