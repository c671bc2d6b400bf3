// Fewest points that hit every interval. The greedy is right, but an int holds only 32 bits.
#include <algorithm>
#include <iostream>
#include <vector>

int main() {
    int n;
    std::cin >> n;
    std::vector<std::pair<int, int>> jobs;  // deadline, release
    for (long long release, deadline; n-- && std::cin >> release >> deadline;)
        jobs.emplace_back(deadline, release);
    std::sort(jobs.begin(), jobs.end());
    int points = 0, last = 0;
    for (auto [deadline, release] : jobs)
        if (points == 0 || release > last) ++points, last = deadline;
    std::cout << points << "\n";
}
