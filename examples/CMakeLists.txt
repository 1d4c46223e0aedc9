# Each file here is a program of its own.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(${name})
  spinbound_compile(${name} ${source})
  target_link_libraries(${name} PRIVATE spinbound::spinbound)
endforeach()
