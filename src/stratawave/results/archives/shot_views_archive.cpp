#include "stratawave/results/archives/shot_views_archive.hpp"

#include <span>

#include "stratawave/results/detail/archive_fields.hpp"

namespace stratawave {
namespace {

template <typename Access, typename View>
void view_fields(const Access& access, View& view) {
  access.text("file", view.name);
  access.number("source_m", view.source);
  access.number("sample_interval_s", view.sample_interval);
  access.number("first_sample_s", view.first_sample);
  access.number("has_time_zero", view.has_time_zero);
  access.column("receiver", view.traces, &Trace::receiver, "m");
}

}  // namespace

ArchiveGroup archive_of(std::string name, const std::vector<Gather>& views) {
  ArchiveGroup all{std::move(name)};
  for (const Gather& view : views) {
    ArchiveGroup group{.name = std::to_string(all.groups.size() + 1),
                       .texts = {{"component", std::string(name_of(view.component))}}};
    view_fields(detail::ArchiveWriter{group}, view);
    std::vector<double> samples;
    for (const Trace& trace : view.traces) samples.insert(samples.end(), trace.samples.begin(), trace.samples.end());
    group.put("samples", std::move(samples), "1", {view.traces.size(), view.sample_count()});
    all.groups.push_back(std::move(group));
  }
  return all;
}

std::vector<Gather> gathers_from(const ArchiveGroup& all) {
  std::vector<Gather> views;
  for (const ArchiveGroup& group : all.groups) {
    Gather view{.component = group.texts.at("component") == "vertical" ? Component::vertical : Component::transverse};
    view_fields(detail::ArchiveReader{group}, view);
    const std::span<const double> samples = group.values("samples");
    for (std::size_t i = 0; i < view.traces.size(); ++i) {
      const auto part = samples.subspan(i * (samples.size() / view.traces.size()), samples.size() / view.traces.size());
      view.traces[i].samples.assign(part.begin(), part.end());
    }
    views.push_back(std::move(view));
  }
  return views;
}

ArchiveGroup archive_of(const ShotViews& views) {
  return {.name = "shot_views",
          .groups = {archive_of("first_breaks", views.first_breaks), archive_of("whole", views.whole)}};
}

ShotViews shot_views_from(const ArchiveGroup& archive) {
  return {gathers_from(archive.group("first_breaks")), gathers_from(archive.group("whole"))};
}

}  // namespace stratawave
