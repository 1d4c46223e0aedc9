# Installs the build in BUILD, then builds and runs the project in this folder against it.
set(scratch ${BUILD}/package-test)
file(REMOVE_RECURSE ${scratch})

macro(run)
  execute_process(COMMAND ${ARGN} OUTPUT_VARIABLE output ECHO_OUTPUT_VARIABLE
                  COMMAND_ERROR_IS_FATAL ANY)
endmacro()

run(${CMAKE_COMMAND} --install ${BUILD} --prefix ${scratch}/prefix)
run(${scratch}/prefix/bin/spinbound --version)
run(${CMAKE_COMMAND} -S ${CMAKE_CURRENT_LIST_DIR} -B ${scratch}/build -G ${GENERATOR}
    -DCMAKE_CXX_COMPILER=${COMPILER} -DCMAKE_PREFIX_PATH=${scratch}/prefix)
run(${CMAKE_COMMAND} --build ${scratch}/build)
run(${scratch}/build/example)

if(NOT output STREQUAL "ln Z = 1.9402\nP(a = +1) = 0.7311\nP(b = +1) = 0.6760\n")
  message(FATAL_ERROR "The example printed something else than its comments say")
endif()
