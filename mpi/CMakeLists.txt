set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI COMPONENTS CXX)
if(NOT MPI_FOUND)
  message(STATUS "Without MPI, studies use the threads of one machine")
  return()
endif()

add_executable(spinbound_mpi)
spinbound_compile(spinbound_mpi ${CMAKE_CURRENT_SOURCE_DIR}/main.cpp)
target_link_libraries(spinbound_mpi PRIVATE spinbound_cli spinbound MPI::MPI_CXX)
set_target_properties(spinbound_mpi PROPERTIES OUTPUT_NAME spinbound-mpi
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_dependencies(spinbound_program spinbound_mpi)
install(TARGETS spinbound_mpi)
