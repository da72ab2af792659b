#include "runtime/cluster/cluster.hpp"

#include <dlfcn.h>
#include <unistd.h>

#include <array>
#include <climits>

namespace plcmc {
namespace {

std::string programFolder() {
  std::array<char, PATH_MAX> path{};
  const ssize_t length = readlink("/proc/self/exe", path.data(), path.size());
  const std::string program(path.data(), length > 0 ? static_cast<std::size_t>(length) : 0);
  return program.substr(0, program.rfind('/'));
}

}  // namespace

std::unique_ptr<Cluster> joinCluster() {
  for (const char* place : {"/", "/../lib/plcmc/"}) {
    const std::string path = programFolder() + place + "plcmc_mpi.so";
    if (access(path.c_str(), F_OK) != 0) continue;
    // Open MPI's own plug-ins look for its symbols in the global scope.
    void* library = dlopen(path.c_str(), RTLD_NOW | RTLD_GLOBAL);
    void* entry = library != nullptr ? dlsym(library, "plcmcJoinCluster") : nullptr;
    if (entry == nullptr) throw ClusterUnavailable(std::string("cannot load MPI: ") + dlerror());
    return std::unique_ptr<Cluster>(reinterpret_cast<Cluster* (*)()>(entry)());
  }
  throw ClusterUnavailable("--distributed needs MPI, and this plcmc was built without it");
}

}  // namespace plcmc
