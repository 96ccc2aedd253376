#include "stratawave/refraction/detail/ray_network.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <tuple>

namespace stratawave::detail {
namespace {

// A ray between two directions that are an angle a apart is late by at most 1 / cos(a / 2) - 1: 0.46% for 11 degrees.
constexpr double points_per_thickness = 5.2;
constexpr double widest_turn = 0.1944;  // tan 11 degrees
constexpr double longest_reach = 12.0;  // Thicknesses; flatter rays run along a row.
constexpr double most_points_per_column = 32.0;

// Between each row and the next.
std::vector<double> mean_thicknesses(const SectionGrid& grid) {
  std::vector<double> thicknesses(grid.rows - 1, 0.0);
  const std::size_t columns = grid.distances.size();
  for (std::size_t column = 0; column < columns; ++column) {
    for (std::size_t row = 0; row + 1 < grid.rows; ++row) {
      const std::size_t node = grid.node(column, row);
      thicknesses[row] += (grid.depths[node + 1] - grid.depths[node]) / static_cast<double>(columns);
    }
  }
  return thicknesses;
}

std::vector<std::vector<double>> lay_out_points(const SectionGrid& grid, const std::vector<double>& thicknesses,
                                                std::vector<double> stations) {
  const double length = grid.distances.back() - grid.distances.front();
  const double width = grid.distances[1] - grid.distances[0];
  std::vector<std::vector<double>> rows(grid.rows);
  for (std::size_t row = 0; row < grid.rows; ++row) {
    if (row > 0 && row == grid.boundary_row) {
      rows[row] = rows[row - 1];
      continue;
    }
    const double gap =
        std::max(thicknesses[row == 0 ? 0 : row - 1] / points_per_thickness, width / most_points_per_column);
    const double count = std::ceil(length / gap);
    for (int i = 0; i <= count; ++i) rows[row].push_back(grid.distances.front() + length * i / count);
  }
  for (double& station : stations) station = std::clamp(station, grid.distances.front(), grid.distances.back());
  rows[0].insert(rows[0].end(), stations.begin(), stations.end());
  std::ranges::sort(rows[0]);
  rows[0].erase(std::unique(rows[0].begin(), rows[0].end()), rows[0].end());
  return rows;
}

// The points of the next row to link with: the nearest, then outwards in the largest steps that the turn allows.
void fan_out(double from, const std::vector<double>& below, double thickness, std::vector<std::size_t>& chosen) {
  const auto count = static_cast<std::ptrdiff_t>(below.size());
  auto nearest = std::min(std::ranges::lower_bound(below, from) - below.begin(), count - 1);
  if (nearest > 0 && from - below[nearest - 1] < below[nearest] - from) --nearest;
  chosen.assign(1, nearest);
  if (thickness <= 0.0) return;
  const double gap = below[1] - below[0];
  for (const std::ptrdiff_t side : {-1, 1}) {
    const std::ptrdiff_t end = side < 0 ? 0 : count - 1;
    for (std::ptrdiff_t at = nearest; at != end;) {
      const double slope = static_cast<double>(side) * (below[at] - from) / thickness;
      if (slope * widest_turn >= 1.0) break;
      const double next = std::min((slope + widest_turn) / (1.0 - slope * widest_turn), longest_reach);
      const auto steps = std::max<std::ptrdiff_t>(1, static_cast<std::ptrdiff_t>((next - slope) * thickness / gap));
      at = std::clamp<std::ptrdiff_t>(at + side * steps, 0, count - 1);
      chosen.push_back(at);
    }
  }
}

// Dial's (1969) queue: points wait in buckets of time. One that improves within its bucket is simply queued again, so
// the result is that of Dijkstra's method without the cost of a heap.
class BucketQueue {
 public:
  explicit BucketQueue(double bucket_time) : rate_(1.0 / bucket_time) {}

  void push(std::uint32_t point, double time) {
    const auto bucket = static_cast<std::size_t>(time * rate_);
    if (bucket >= heads_.size()) heads_.resize(2 * bucket + 1, none);
    entries_.push_back({point, heads_[bucket], time});
    heads_[bucket] = static_cast<std::uint32_t>(entries_.size() - 1);
  }

  // False once nothing is left that could be earlier than the limit.
  bool pop(double limit, std::uint32_t& point, double& time) {
    while (current_ < heads_.size() && heads_[current_] == none) ++current_;
    if (current_ == heads_.size() || static_cast<double>(current_) > limit * rate_) return false;
    const Entry& entry = entries_[heads_[current_]];
    heads_[current_] = entry.next;
    point = entry.point;
    time = entry.time;
    return true;
  }

 private:
  static constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();
  struct Entry {
    std::uint32_t point;
    std::uint32_t next;
    double time;
  };
  double rate_;
  std::size_t current_ = 0;
  std::vector<std::uint32_t> heads_;
  std::vector<Entry> entries_;
};

}  // namespace

ColumnPlace place_of(const SectionGrid& grid, double distance) {
  const auto last = static_cast<double>(grid.distances.size() - 1);
  const double span = grid.distances.back() - grid.distances.front();
  const double at = std::clamp((distance - grid.distances.front()) / span * last, 0.0, last);
  const double column = std::min(std::floor(at), last - 1.0);
  return {static_cast<std::size_t>(column), at - column};
}

RayNetwork::RayNetwork(const SectionGrid& grid, std::vector<double> stations)
    : columns_(grid.distances.size()),
      start_(grid.distances.front()),
      width_((grid.distances.back() - start_) / static_cast<double>(columns_ - 1)) {
  const std::vector<double> thicknesses = mean_thicknesses(grid);
  margin_ = 0.25 * std::accumulate(thicknesses.begin(), thicknesses.end(), 0.0);
  const std::vector<std::vector<double>> rows = lay_out_points(grid, thicknesses, std::move(stations));
  for (std::size_t row = 0; row < rows.size(); ++row) {
    for (const double distance : rows[row]) points_.push_back({distance, row, place_of(grid, distance)});
  }
  std::ranges::sort(points_, {}, [](const Point& point) { return std::tie(point.distance, point.row); });
  std::vector<std::vector<std::uint32_t>> numbers(rows.size());
  for (std::uint32_t i = 0; i < points_.size(); ++i) numbers[points_[i].row].push_back(i);

  std::vector<std::pair<std::uint32_t, std::uint32_t>> pairs;
  std::vector<std::size_t> chosen;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    for (std::size_t i = 0; i < rows[row].size(); ++i) {
      if (i > 0) pairs.emplace_back(numbers[row][i - 1], numbers[row][i]);
      if (row + 1 == rows.size()) continue;
      fan_out(rows[row][i], rows[row + 1], thicknesses[row], chosen);
      for (const std::size_t below : chosen) pairs.emplace_back(numbers[row][i], numbers[row + 1][below]);
    }
  }
  first_link_.assign(points_.size() + 1, 0);
  for (const auto& [a, b] : pairs) {
    ++first_link_[a + 1];
    ++first_link_[b + 1];
  }
  std::partial_sum(first_link_.begin(), first_link_.end(), first_link_.begin());
  links_.resize(first_link_.back());
  std::vector<std::uint32_t> next = first_link_;
  for (const auto& [a, b] : pairs) {
    links_[next[a]++].to = b;
    links_[next[b]++].to = a;
  }
}

RayNetwork::LanePoint RayNetwork::lane_at(std::size_t lane, const ColumnPlace& place) const {
  const LanePoint& left = lanes_[lane * columns_ + place.column];
  const LanePoint& right = lanes_[lane * columns_ + place.column + 1];
  const double slowness = left.slowness + place.share * (right.slowness - left.slowness);
  return {left.elevation + place.share * (right.elevation - left.elevation), slowness,
          left.arc + place.share * (right.arc - left.arc),
          left.slowness_integral + 0.5 * (left.slowness + slowness) * place.share * width_};
}

const RayNetwork::LanePoint& RayNetwork::lane_by(std::uint32_t point, std::size_t lane) const {
  return point_lanes_[3 * std::size_t{point} + lane + 1 - 2 * points_[point].row];
}

// The straight distance, lengthened by as much as the lane bends on the way.
double RayNetwork::length_of(std::uint32_t from, std::uint32_t to) const {
  const std::size_t lane = points_[from].row + points_[to].row;
  const double arc = lane_by(to, lane).arc - lane_by(from, lane).arc;
  const double lane_rise = lane_by(to, lane).elevation - lane_by(from, lane).elevation;
  const double rise = points_[to].elevation - points_[from].elevation;
  return std::sqrt(std::max(0.0, arc * arc - lane_rise * lane_rise + rise * rise));
}

double RayNetwork::time_of(std::uint32_t from, std::uint32_t to) const {
  const std::size_t lane = points_[from].row + points_[to].row;
  const double across = points_[to].distance - points_[from].distance;
  const LanePoint& a = lane_by(from, lane);
  const LanePoint& b = lane_by(to, lane);
  return length_of(from, to) *
         (std::abs(across) < 1e-4 * width_ ? a.slowness : (b.slowness_integral - a.slowness_integral) / across);
}

void RayNetwork::set_ground(const SectionGrid& grid) {
  const std::size_t lane_count = 2 * grid.rows - 1;
  lanes_.resize(lane_count * columns_);
  for (std::size_t lane = 0; lane < lane_count; ++lane) {
    for (std::size_t column = 0; column < columns_; ++column) {
      const std::size_t upper = grid.node(column, lane / 2);
      const std::size_t lower = grid.node(column, (lane + 1) / 2);
      LanePoint& point = lanes_[lane * columns_ + column];
      point = {grid.elevations[column] - 0.5 * (grid.depths[upper] + grid.depths[lower]),
               1.0 / std::sqrt(grid.velocities[upper] * grid.velocities[lower])};
      if (column == 0) continue;
      const LanePoint& before = lanes_[lane * columns_ + column - 1];
      point.arc = before.arc + std::hypot(width_, point.elevation - before.elevation);
      point.slowness_integral = before.slowness_integral + 0.5 * (before.slowness + point.slowness) * width_;
    }
  }
  point_lanes_.resize(3 * points_.size());
  for (std::size_t i = 0; i < points_.size(); ++i) {
    for (std::size_t k = 0; k < 3; ++k) {
      const std::size_t lane = std::clamp<std::size_t>(2 * points_[i].row + k, 1, lane_count) - 1;
      point_lanes_[3 * i + k] = lane_at(lane, points_[i].place);
    }
    points_[i].elevation = point_lanes_[3 * i + 1].elevation;
  }
  for (std::uint32_t from = 0; from < points_.size(); ++from) {
    for (std::uint32_t link = first_link_[from]; link < first_link_[from + 1]; ++link) {
      links_[link].time = static_cast<float>(time_of(from, links_[link].to));
    }
  }
}

std::uint32_t RayNetwork::first_point_from(double distance) const {
  return static_cast<std::uint32_t>(std::ranges::lower_bound(points_, distance, {}, &Point::distance) -
                                    points_.begin());
}

std::uint32_t RayNetwork::station_at(double distance) const {
  return first_point_from(std::min(distance, points_.back().distance));
}

void RayNetwork::shoot(double source, std::span<const double> receivers,
                       const std::function<void(std::size_t, double, const Path&)>& found) const {
  const auto [lowest, highest] = std::ranges::minmax(receivers);
  const std::uint32_t origin = station_at(source);
  const std::uint32_t first = station_at(std::min(source, lowest) - margin_);
  const std::uint32_t end = std::max(first_point_from(std::max(source, highest) + margin_), origin + 1);
  const std::uint32_t count = end - first;
  std::vector<double> times(count, std::numeric_limits<double>::infinity());
  std::vector<std::uint32_t> previous(count, origin);
  times[origin - first] = 0.0;
  // About the time that the wave takes to pass from one point to the next, where it is fastest.
  BucketQueue queue(0.025 * width_ * std::max(lanes_.back().slowness, 0.1 * lanes_.front().slowness));
  queue.push(origin, 0.0);
  std::uint32_t point = 0;
  double time = 0.0;
  Path path;
  for (std::size_t i = 0; i < receivers.size(); ++i) {
    const std::uint32_t target = station_at(receivers[i]);
    while (queue.pop(times[target - first], point, time)) {
      if (time > times[point - first]) continue;
      for (std::uint32_t link = first_link_[point]; link < first_link_[point + 1]; ++link) {
        const std::uint32_t to = links_[link].to - first;  // Wraps round for points before the first.
        const double arrival = time + links_[link].time;
        if (to >= count || arrival >= times[to]) continue;
        times[to] = arrival;
        previous[to] = point;
        queue.push(links_[link].to, arrival);
      }
    }
    path.assign(1, target);
    while (path.back() != origin) path.push_back(previous[path.back() - first]);
    found(i, times[target - first], path);
  }
}

void RayNetwork::shares_of(const Path& path, std::vector<Share>& shares) const {
  shares.clear();
  for (std::size_t i = 0; i + 1 < path.size();) {
    // A run along one row is taken a column at a time.
    std::size_t next = i + 1;
    while (next + 1 < path.size() && points_[path[next + 1]].row == points_[path[i]].row &&
           points_[path[next]].row == points_[path[i]].row &&
           points_[path[next]].place.column == points_[path[i]].place.column) {
      ++next;
    }
    const auto [left, right] = std::minmax(path[i], path[next]);
    i = next;
    const Point& a = points_[left];
    const Point& b = points_[right];
    const double length = length_of(left, right);
    if (length <= 0.0) continue;
    const double sinking = time_of(left, right) * (b.elevation - a.elevation) / (length * length);
    for (const auto& [end, by_depth] : {std::pair{&a, sinking}, std::pair{&b, -sinking}}) {
      shares.push_back({end->place.column, end->row, 0.0, 0.0, by_depth * (1.0 - end->place.share)});
      shares.push_back({end->place.column + 1, end->row, 0.0, 0.0, by_depth * end->place.share});
    }
    const double across = (b.distance - a.distance) / width_;
    for (std::size_t column = a.place.column; column <= b.place.column; ++column) {
      const double from = column == a.place.column ? a.place.share : 0.0;
      const double to = column == b.place.column ? b.place.share : 1.0;
      const double part = length * (a.place.column == b.place.column ? 1.0 : (to - from) / std::max(across, 1e-12));
      for (const std::size_t side : {0, 1}) {
        const double half = 0.5 * part * (side == 1 ? 0.5 * (from + to) : 1.0 - 0.5 * (from + to));
        const double time = half * lanes_[(a.row + b.row) * columns_ + column + side].slowness;
        shares.push_back({column + side, a.row, half, time});
        shares.push_back({column + side, b.row, half, time});
      }
    }
  }
}

std::vector<RayPoint> RayNetwork::course_of(const Path& path) const {
  std::vector<RayPoint> course{{points_[path.front()].distance, points_[path.front()].elevation}};
  for (std::size_t i = 1; i < path.size(); ++i) {
    const Point& a = points_[path[i - 1]];
    const Point& b = points_[path[i]];
    const bool onwards = b.place.column > a.place.column;
    for (std::size_t column = a.place.column; column != b.place.column; onwards ? ++column : --column) {
      const std::size_t crossed = onwards ? column + 1 : column;
      const double distance = start_ + width_ * static_cast<double>(crossed);
      const double share = std::clamp((distance - a.distance) / (b.distance - a.distance), 0.0, 1.0);
      course.push_back({distance, std::lerp(lanes_[2 * a.row * columns_ + crossed].elevation,
                                            lanes_[2 * b.row * columns_ + crossed].elevation, share)});
    }
    course.push_back({b.distance, b.elevation});
  }
  return course;
}

}  // namespace stratawave::detail
