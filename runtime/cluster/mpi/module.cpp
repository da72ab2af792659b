// A module of its own, so that ordinary runs neither need nor load the MPI libraries.

#include <mpi.h>

#include <algorithm>
#include <cstdint>
#include <thread>

#include "runtime/cluster/cluster.hpp"

namespace {

class MpiCluster final : public plcmc::Cluster {
 public:
  MpiCluster() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &neighbours_);
    MPI_Comm_free(&machine);
  }
  ~MpiCluster() override { MPI_Finalize(); }

  unsigned rank() const override { return static_cast<unsigned>(rank_); }
  unsigned size() const override { return static_cast<unsigned>(size_); }
  unsigned ranksOnThisMachine() const override { return static_cast<unsigned>(neighbours_); }

  std::vector<std::string> exchange(std::vector<std::string> parcels) override {
    std::vector<std::uint64_t> sending(size());
    std::vector<std::uint64_t> coming(size());
    for (unsigned peer = 0; peer < size(); ++peer) sending[peer] = parcels[peer].size();
    std::vector<MPI_Request> requests(1);
    MPI_Ialltoall(sending.data(), 1, MPI_UINT64_T, coming.data(), 1, MPI_UINT64_T, MPI_COMM_WORLD,
                  requests.data());
    await(requests);

    std::vector<std::string> received(size());
    for (unsigned peer = 0; peer < size(); ++peer) {
      received[peer].resize(coming[peer]);
      post(MPI_Irecv, received[peer], peer, requests);
      post(MPI_Isend, parcels[peer], peer, requests);
    }
    await(requests);
    return received;
  }

 private:
  // MPI counts are ints, so a large parcel goes in pieces, which MPI keeps in order.
  template <class Transfer>
  static void post(Transfer transfer, std::string& bytes, unsigned peer, std::vector<MPI_Request>& requests) {
    constexpr std::size_t kPiece = std::size_t{1} << 30;
    for (std::size_t done = 0; done < bytes.size(); done += kPiece) {
      transfer(bytes.data() + done, static_cast<int>(std::min(kPiece, bytes.size() - done)), MPI_BYTE,
               static_cast<int>(peer), 0, MPI_COMM_WORLD, &requests.emplace_back());
    }
  }

  // MPI's own wait spins, which starves the ranks that it waits for when they share cores.
  static void await(std::vector<MPI_Request>& requests) {
    for (int done = 0; done == 0;) {
      MPI_Testall(static_cast<int>(requests.size()), requests.data(), &done, MPI_STATUSES_IGNORE);
      if (done == 0) std::this_thread::yield();
    }
    requests.clear();
  }

  int rank_ = 0;
  int size_ = 1;
  int neighbours_ = 1;
};

}  // namespace

extern "C" [[gnu::visibility("default")]] plcmc::Cluster* plcmcJoinCluster() { return new MpiCluster; }
