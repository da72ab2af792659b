#include "local_cluster.hpp"

#include <barrier>
#include <exception>
#include <thread>

namespace plcmc::stress {
namespace {

struct PostOffice {
  std::barrier<> meeting;
  std::vector<std::vector<std::string>> sent;  ///< by sender, then by receiver
};

class LocalRank final : public Cluster {
 public:
  LocalRank(PostOffice& office, unsigned rank) : office_(office), rank_(rank) {}

  unsigned rank() const override { return rank_; }
  unsigned size() const override { return static_cast<unsigned>(office_.sent.size()); }
  unsigned ranksOnThisMachine() const override { return size(); }

  std::vector<std::string> exchange(std::vector<std::string> parcels) override {
    office_.sent[rank_] = std::move(parcels);
    office_.meeting.arrive_and_wait();
    std::vector<std::string> received;
    for (std::vector<std::string>& fromOne : office_.sent) received.push_back(std::move(fromOne[rank_]));
    office_.meeting.arrive_and_wait();
    return received;
  }

 private:
  PostOffice& office_;
  unsigned rank_;
};

}  // namespace

void runOnLocalCluster(unsigned ranks, const std::function<void(Cluster&)>& body) {
  PostOffice office{std::barrier<>(ranks), std::vector<std::vector<std::string>>(ranks)};
  std::vector<std::exception_ptr> errors(ranks);
  std::vector<std::thread> threads;
  for (unsigned rank = 0; rank < ranks; ++rank) {
    threads.emplace_back([&, rank] {
      LocalRank cluster(office, rank);
      try {
        body(cluster);
      } catch (...) {
        errors[rank] = std::current_exception();
      }
    });
  }
  for (std::thread& thread : threads) thread.join();
  for (const std::exception_ptr& error : errors) {
    if (error) std::rethrow_exception(error);
  }
}

}  // namespace plcmc::stress
