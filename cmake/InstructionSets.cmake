# Vector code is compiled once for the baseline, as part of its layer, and again for each wider instruction set.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$" AND CMAKE_SIZEOF_VOID_P EQUAL 8)
  set(SHEARWATER_HAS_AVX ON)
  add_compile_definitions(SW_HAS_AVX)
endif()

# shearwater_variant(LAYER FOLDER NAME [OPTION]...): src/LAYER/FOLDER again, with SW_<NAME> defined.
function(shearwater_variant layer folder name)
  file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/${layer}/${folder}/*.c)
  string(TOUPPER ${name} macro)
  set(variant sw_${layer}_${name})
  add_library(${variant} OBJECT ${sources})
  target_compile_definitions(${variant} PRIVATE SW_${macro})
  target_compile_options(${variant} PRIVATE $<TARGET_PROPERTY:sw_${layer},COMPILE_OPTIONS> ${ARGN})
  target_include_directories(${variant} PRIVATE $<TARGET_PROPERTY:sw_${layer},INCLUDE_DIRECTORIES>)
  target_sources(sw_${layer} PRIVATE $<TARGET_OBJECTS:${variant}>)
endfunction()

function(shearwater_wide_variants layer folder)
  if(SHEARWATER_HAS_AVX)
    shearwater_variant(${layer} ${folder} avx2 -mavx2 -mfma)
    shearwater_variant(${layer} ${folder} avx512 -mavx512f -mavx512dq -mavx512bw -mavx512vl -mfma)
  endif()
endfunction()
