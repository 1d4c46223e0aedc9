#include "base/linear/matrix.hpp"

namespace spinbound {

std::vector<const LinearKernels*> supported_linear_kernels() {
  std::vector<const LinearKernels*> supported{&kPortableKernels};
#ifdef SPINBOUND_X86_KERNELS
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return supported;
  supported.push_back(&kAvx2Kernels);
  if (__builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl")) {
    supported.push_back(&kAvx512Kernels);
  }
#endif
  return supported;
}

const LinearKernels*& linear_kernels() {
  static const LinearKernels* widest = supported_linear_kernels().back();
  return widest;
}

}  // namespace spinbound
