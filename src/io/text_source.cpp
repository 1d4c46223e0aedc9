#include "io/text_source.hpp"

#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <cstring>

namespace spinbound {
namespace {

struct Replacement {
  std::string_view from;
  std::string_view to;
};

constexpr Replacement kReplacements[] = {
    {"\r\n", "\n"},   //
    {"\r", "\n"},     //
    {"\uFEFF", ""},   // A byte-order mark. Joined files have them in the middle.
    {"\u200B", ""},   // A zero-width space.
    {"\u00A0", " "},  // No-break spaces.
    {"\u202F", " "},
};

int leave_open(std::FILE* /*file*/) { return 0; }

bool may_need_cleaning(char c) { return static_cast<signed char>(c) <= 0 || c == '\r'; }

struct Survey {
  std::size_t lines = 0;
  bool plain = true;
};

/// Counts in bytes, a short run at a time, so that the compiler can use whole vectors.
Survey survey(const Buffer<char>& bytes) {
  constexpr std::size_t kRun = 240;
  Survey result;
  for (std::size_t begin = 0; begin < bytes.size(); begin += kRun) {
    const std::size_t end = std::min(bytes.size(), begin + kRun);
    std::uint8_t lines = 0;
    std::uint8_t unusual = 0;
    for (std::size_t i = begin; i < end; ++i) {
      lines += bytes[i] == '\n';
      unusual += may_need_cleaning(bytes[i]);
    }
    result.lines += lines;
    result.plain &= unusual == 0;
  }
  return result;
}

/// The length of the whole lines in `text`. A last '\r' may be the first half of a line end.
std::size_t whole_lines_in(std::string_view text) {
  if (text.ends_with('\r')) text.remove_suffix(1);
  return text.find_last_of("\n\r") + 1;
}

}  // namespace

TextSource::TextSource(const std::string& path)
    : name_(path == "-" ? "<stdin>" : path),
      file_(path == "-" ? stdin : std::fopen(path.c_str(), "rb"),
            path == "-" ? leave_open : std::fclose) {
  if (!file_) throw FileError(fmt::format("{}: cannot open: {}", name_, std::strerror(errno)));
  struct stat status {};
  if (fstat(fileno(file_.get()), &status) == 0 && S_ISREG(status.st_mode)) {
    size_hint_ = status.st_size;
  }
}

const TextBlock& TextSource::peek() {
  TextBlock block;
  read(block);
  return peeked_.emplace(std::move(block));
}

bool TextSource::read(TextBlock& block) {
  if (peeked_) {
    block = std::move(*peeked_);
    peeked_.reset();
    return block.lines > 0;
  }
  read_whole_lines(block.bytes);
  Survey found = survey(block.bytes);
  if (!found.plain) {
    clean(block.bytes);
    found = survey(block.bytes);
  }
  block.first_line = next_line_;
  block.lines = found.lines;
  next_line_ += block.lines;
  return block.lines > 0;
}

std::string TextSource::message(std::size_t line, std::string_view cause) const {
  return fmt::format("{}:{}: {}", name_, line, cause);
}

void TextSource::fail(std::size_t line, std::string_view cause) const {
  throw FileError(message(line, cause));
}

void TextSource::append_bytes(Buffer<char>& bytes) {
  const std::size_t old_size = bytes.size();
  bytes.resize(old_size + kBlockBytes);
  bytes.resize(old_size + std::fread(&bytes[old_size], 1, kBlockBytes, file_.get()));
  if (std::ferror(file_.get())) {
    throw FileError(fmt::format("{}: cannot read: {}", name_, std::strerror(errno)));
  }
  if (next_line_ == 1 && old_size == 0) refuse_other_encodings({bytes.data(), bytes.size()});
}

void TextSource::read_whole_lines(Buffer<char>& bytes) {
  bytes = unfinished_line_;
  unfinished_line_.clear();
  while (!std::feof(file_.get())) {
    if (bytes.size() > kMaxLineBytes) {
      fail(next_line_, fmt::format("the line is longer than {} MiB", kMaxLineBytes >> 20));
    }
    const std::size_t old_size = bytes.size();
    append_bytes(bytes);
    if (std::feof(file_.get())) break;
    if (const std::size_t length = whole_lines_in({&bytes[old_size], bytes.size() - old_size})) {
      unfinished_line_.assign(bytes.begin() + old_size + length, bytes.end());
      bytes.resize(old_size + length);
      return;
    }
  }
  if (!bytes.empty() && bytes.back() != '\n') bytes.push_back('\n');
}

void TextSource::refuse_other_encodings(std::string_view start) const {
  if (start.starts_with("\x1F\x8B")) {
    fail(1, "the file is compressed with gzip; unpack it, or pipe it in with zcat");
  }
  if (start.starts_with("\xFF\xFE") || start.starts_with("\xFE\xFF") ||
      start.substr(0, 2).find('\0') != std::string_view::npos) {
    fail(1, "the file is UTF-16 or binary; save it as UTF-8 text");
  }
}

void TextSource::clean(Buffer<char>& bytes) const {
  std::string_view rest(bytes.data(), bytes.size());
  char* out = bytes.data();
  while (!rest.empty()) {
    Replacement step{rest.substr(0, 1), rest.substr(0, 1)};
    if (may_need_cleaning(rest[0])) {
      if (rest[0] == '\0') {
        fail(next_line_ + std::count(bytes.data(), out, '\n'), "a NUL byte: this is not text");
      }
      const auto* match = std::find_if(std::begin(kReplacements), std::end(kReplacements),
                                       [&](Replacement r) { return rest.starts_with(r.from); });
      if (match != std::end(kReplacements)) step = *match;
    }
    if (!step.to.empty()) *out++ = step.to[0];
    rest.remove_prefix(step.from.size());
  }
  bytes.resize(out - bytes.data());
}

}  // namespace spinbound
