#include "stratawave/formats/archive.hpp"

#include <hdf5.h>

#include <algorithm>
#include <mutex>
#include <numeric>
#include <utility>

#include "stratawave/core/error.hpp"
#include "stratawave/formats/file_io.hpp"

namespace stratawave {
namespace {

struct Hdf5Failure {};

template <typename Status>
Status checked(Status status) {
  if (status < 0) throw Hdf5Failure();
  return status;
}

/// Owns any HDF5 identifier.
class Handle {
 public:
  explicit Handle(hid_t id) : id_(checked(id)) {}
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

/// The serial library serves one thread at a time, and would print its own account of each failure.
std::unique_lock<std::recursive_mutex> enter_library() {
  static std::recursive_mutex mutex;
  std::unique_lock lock(mutex);
  // Its clean-up at exit crashes on a file that a full disk kept from closing, and we close all others ourselves.
  H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  return lock;
}

Handle text_type() {
  Handle type(H5Tcopy(H5T_C_S1));
  checked(H5Tset_size(type, H5T_VARIABLE));
  checked(H5Tset_cset(type, H5T_CSET_UTF8));
  return type;
}

/// Creation times would make equal results differ.
Handle creation_list(hid_t kind) {
  Handle list(H5Pcreate(kind));
  checked(H5Pset_obj_track_times(list, false));
  if (kind != H5P_DATASET_CREATE)
    checked(H5Pset_link_creation_order(list, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED));
  return list;
}

void write_attribute(hid_t owner, const std::string& name, hid_t type, const void* value) {
  const Handle attribute(
      H5Acreate2(owner, name.c_str(), type, Handle(H5Screate(H5S_SCALAR)), H5P_DEFAULT, H5P_DEFAULT));
  checked(H5Awrite(attribute, type, value));
}

void write_text(hid_t owner, const std::string& name, const std::string& text) {
  const char* letters = text.c_str();
  write_attribute(owner, name, text_type(), static_cast<const void*>(&letters));
}

void write_array(hid_t owner, const std::string& name, const ArchiveArray& array) {
  const std::vector<hsize_t> shape(array.shape.begin(), array.shape.end());
  const Handle space(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
  const Handle dataset(H5Dcreate2(owner, name.c_str(), H5T_IEEE_F64LE, space, H5P_DEFAULT,
                                  creation_list(H5P_DATASET_CREATE), H5P_DEFAULT));
  if (!array.values.empty())
    checked(H5Dwrite(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, array.values.data()));
  write_text(dataset, "units", array.unit);
}

Handle new_group(hid_t parent, const std::string& name) {
  return Handle(H5Gcreate2(parent, name.c_str(), H5P_DEFAULT, creation_list(H5P_GROUP_CREATE), H5P_DEFAULT));
}

void write_content(hid_t target, const ArchiveGroup& group) {
  for (const auto& [name, number] : group.numbers) write_attribute(target, name, H5T_NATIVE_DOUBLE, &number);
  for (const auto& [name, text] : group.texts) write_text(target, name, text);
  for (const auto& [name, array] : group.arrays) write_array(target, name, array);
  for (const ArchiveGroup& child : group.groups) write_content(new_group(target, child.name), child);
}

template <typename Query>
std::string name_from(const Query& query) {
  std::string name(checked(query(nullptr, 0)), '\0');
  checked(query(name.data(), name.size() + 1));
  return name;
}

void read_attributes(hid_t owner, ArchiveGroup& group) {
  const int count = checked(H5Aget_num_attrs(owner));
  for (int i = 0; i < count; ++i) {
    const Handle attribute(H5Aopen_by_idx(owner, ".", H5_INDEX_NAME, H5_ITER_INC, i, H5P_DEFAULT, H5P_DEFAULT));
    if (H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) != 1) throw Hdf5Failure();
    const std::string name =
        name_from([&](char* buffer, std::size_t size) { return H5Aget_name(attribute, size, buffer); });
    if (H5Tget_class(Handle(H5Aget_type(attribute))) != H5T_STRING) {
      checked(H5Aread(attribute, H5T_NATIVE_DOUBLE, &group.numbers[name]));
      continue;
    }
    char* letters = nullptr;
    checked(H5Aread(attribute, text_type(), static_cast<void*>(&letters)));
    group.texts[name] = letters != nullptr ? letters : "";
    H5free_memory(letters);
  }
}

ArchiveArray read_array(hid_t dataset) {
  const Handle space(H5Dget_space(dataset));
  std::vector<hsize_t> shape(checked(H5Sget_simple_extent_ndims(space)));
  checked(H5Sget_simple_extent_dims(space, shape.data(), nullptr));
  const auto count = static_cast<std::size_t>(checked(H5Sget_simple_extent_npoints(space)));
  if (count > input_limits::samples_per_file) throw Hdf5Failure();
  ArchiveGroup attributes;
  read_attributes(dataset, attributes);
  ArchiveArray array{std::vector<double>(count), {shape.begin(), shape.end()}, attributes.texts["units"]};
  if (count > 0) checked(H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, array.values.data()));
  return array;
}

ArchiveGroup read_group(hid_t source, std::string name, int depth) {
  if (depth > 16) throw Hdf5Failure();
  ArchiveGroup group{std::move(name)};
  read_attributes(source, group);
  H5G_info_t info{};
  checked(H5Gget_info(source, &info));
  for (hsize_t i = 0; i < info.nlinks; ++i) {
    const std::string child = name_from([&](char* buffer, std::size_t size) {
      return H5Lget_name_by_idx(source, ".", H5_INDEX_CRT_ORDER, H5_ITER_INC, i, buffer, size, H5P_DEFAULT);
    });
    const Handle object(H5Oopen(source, child.c_str(), H5P_DEFAULT));
    if (H5Iget_type(object) == H5I_GROUP) {
      group.groups.push_back(read_group(object, child, depth + 1));
    } else {
      group.arrays[child] = read_array(object);
    }
  }
  return group;
}

/// Network file systems often refuse HDF5's own locks, and a file that is renamed into place needs none.
Handle access_list() {
  Handle list(H5Pcreate(H5P_FILE_ACCESS));
  checked(H5Pset_file_locking(list, false, true));
  return list;
}

ArchiveGroup read_top(const std::filesystem::path& file, const std::function<ArchiveGroup(hid_t)>& read) {
  const auto lock = enter_library();
  try {
    const Handle source(H5Fopen(file.c_str(), H5F_ACC_RDONLY, access_list()));
    return read(Handle(H5Gopen2(source, "/", H5P_DEFAULT)));
  } catch (const Hdf5Failure&) {
    throw InputError(file.string(), "", "the file is missing, damaged or not one of our HDF5 results",
                     "Run the survey again with --force");
  }
}

}  // namespace

void ArchiveGroup::put(const std::string& array, std::vector<double> values, std::string unit,
                       std::vector<std::size_t> shape) {
  if (shape.empty()) shape = {values.size()};
  require(std::accumulate(shape.begin(), shape.end(), std::size_t{1}, std::multiplies<>()) == values.size(),
          "an array's shape must hold its values");
  arrays[array] = {std::move(values), std::move(shape), std::move(unit)};
}

const std::vector<double>& ArchiveGroup::values(const std::string& array) const {
  static const std::vector<double> none;
  const auto found = arrays.find(array);
  return found == arrays.end() ? none : found->second.values;
}

const ArchiveGroup& ArchiveGroup::group(const std::string& child) const {
  static const ArchiveGroup none;
  const auto found = std::find_if(groups.begin(), groups.end(), [&](auto& other) { return other.name == child; });
  return found == groups.end() ? none : *found;
}

void write_archive(const std::filesystem::path& file, const ArchiveGroup& top,
                   const std::function<void(const ArchiveSink&)>& more) {
  replace_file(file, [&](const std::filesystem::path& temporary) {
    const auto lock = enter_library();
    try {
      const Handle target(H5Fcreate(temporary.c_str(), H5F_ACC_TRUNC, creation_list(H5P_FILE_CREATE), access_list()));
      write_content(target, top);
      if (more) {
        more([&](const std::string& parent, const ArchiveGroup& group) {
          write_content(new_group(Handle(H5Gopen2(target, parent.c_str(), H5P_DEFAULT)), group.name), group);
        });
      }
      checked(H5Fflush(target, H5F_SCOPE_LOCAL));
    } catch (const Hdf5Failure&) {
      throw std::runtime_error(file.string() + ": the file cannot be written. Check the disk's space and your rights.");
    }
  });
}

ArchiveGroup read_archive(const std::filesystem::path& file) {
  return read_top(file, [](hid_t top) { return read_group(top, "", 0); });
}

ArchiveGroup read_archive_attributes(const std::filesystem::path& file) {
  return read_top(file, [](hid_t top) {
    ArchiveGroup group;
    read_attributes(top, group);
    return group;
  });
}

}  // namespace stratawave
