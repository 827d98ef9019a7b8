// Places an ELF object file in memory and binds it to the runtime, with no linker and no file.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <string_view>

namespace metalsim::msl {

// Anonymous pages, readable and writable at first.
class Pages {
public:
    Pages() = default;
    // Throws std::bad_alloc.
    explicit Pages(size_t size_bytes);

    uint8_t* bytes() const { return bytes_.get(); }
    size_t size() const { return bytes_ ? bytes_.get_deleter().size_bytes : 0; }

private:
    struct Unmap {
        size_t size_bytes;
        void operator()(uint8_t* bytes) const;
    };
    std::unique_ptr<uint8_t, Unmap> bytes_;
};

class LoadedObject {
public:
    // Throws CompileError if the object needs a symbol that the runtime lacks.
    explicit LoadedObject(std::string_view object);

    // Null if there is no such symbol.
    void* find(std::string_view name) const;
    const Pages& pages() const { return pages_; }

private:
    Pages pages_;
    std::map<std::string, void*, std::less<>> symbols_;
};

}  // namespace metalsim::msl
