# Defines the target occt. Open CASCADE's own package file asks for libraries that are not used here, and 7.8
# renames those for STEP and IGES, so each is found by its names.
find_path(OCCT_INCLUDE_DIR STEPControl_Reader.hxx PATH_SUFFIXES opencascade REQUIRED)
add_library(occt INTERFACE)
target_include_directories(occt SYSTEM INTERFACE ${OCCT_INCLUDE_DIR})
foreach(names "TKDESTEP;TKXDESTEP" "TKDEIGES;TKXDEIGES" "TKDESTEP;TKSTEP" "TKDESTEP;TKSTEPBase" "TKDESTEP;TKSTEPAttr" "TKDESTEP;TKSTEP209" "TKDEIGES;TKIGES" TKXSBase TKXCAF TKLCAF TKCDF
        TKShHealing TKMesh TKOffset TKFillet TKBO TKPrim TKTopAlgo TKGeomAlgo TKBRep TKGeomBase TKG3d TKG2d TKMath TKernel)
  list(GET names -1 name)
  find_library(OCCT_${name} NAMES ${names} REQUIRED)
  target_link_libraries(occt INTERFACE ${OCCT_${name}})
endforeach()
