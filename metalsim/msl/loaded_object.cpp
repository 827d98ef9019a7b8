#include "msl/loaded_object.hpp"

#include <elf.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <span>
#include <vector>

#include "msl/runtime.hpp"
#include "msl/token.hpp"

namespace metalsim::msl {
namespace {

// Every symbol gets one: a jump through the address that follows it, which also serves as its entry in the GOT.
struct Stub {
    uint8_t jump[8] = {0xFF, 0x25, 0x02, 0x00, 0x00, 0x00, 0xCC, 0xCC};
    uint8_t* address = nullptr;
};

size_t round_up_to(size_t value, size_t step) { return (value + step - 1) / step * step; }

// The object is our own compiler's, and the cache has checked its sum.
class ElfFile {
public:
    explicit ElfFile(std::string_view bytes) : bytes_(bytes) {
        const auto& header = *reinterpret_cast<const Elf64_Ehdr*>(bytes.data());
        sections = {reinterpret_cast<const Elf64_Shdr*>(bytes.data() + header.e_shoff), header.e_shnum};
        for (const Elf64_Shdr& section : sections) {
            if (section.sh_type != SHT_SYMTAB) continue;
            symbols = contents<Elf64_Sym>(section);
            names_ = contents<char>(sections[section.sh_link]).data();
        }
    }

    template <typename T>
    std::span<const T> contents(const Elf64_Shdr& section) const {
        return {reinterpret_cast<const T*>(bytes_.data() + section.sh_offset), section.sh_size / sizeof(T)};
    }
    std::string_view name(const Elf64_Sym& symbol) const { return names_ + symbol.st_name; }

    std::span<const Elf64_Shdr> sections;
    std::span<const Elf64_Sym> symbols;

private:
    std::string_view bytes_;
    const char* names_ = nullptr;
};

void relocate(const Elf64_Rela& relocation, uint8_t* section, Stub& stub, bool is_external) {
    uint8_t* place = section + relocation.r_offset;
    const auto write_distance = [&](const void* target) {
        const auto distance = static_cast<int32_t>(static_cast<const uint8_t*>(target) - place + relocation.r_addend);
        std::memcpy(place, &distance, sizeof(distance));
    };
    switch (ELF64_R_TYPE(relocation.r_info)) {
        case R_X86_64_64: {
            const uint64_t address = reinterpret_cast<uint64_t>(stub.address) + relocation.r_addend;
            std::memcpy(place, &address, sizeof(address));
            return;
        }
        case R_X86_64_PC32:
        case R_X86_64_PLT32: return write_distance(is_external ? stub.jump : stub.address);
        case R_X86_64_GOTPCREL:
        case R_X86_64_GOTPCRELX:
        case R_X86_64_REX_GOTPCRELX: return write_distance(static_cast<const void*>(&stub.address));
        default:
            throw CompileError("metalsim: unknown relocation " + std::to_string(ELF64_R_TYPE(relocation.r_info)) +
                               "\n");
    }
}

}  // namespace

Pages::Pages(size_t size_bytes) {
    void* mapped =
        mmap(nullptr, size_bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (mapped == MAP_FAILED) throw std::bad_alloc();
    bytes_ = {static_cast<uint8_t*>(mapped), Unmap{size_bytes}};
}

void Pages::Unmap::operator()(uint8_t* bytes) const { munmap(bytes, size_bytes); }

LoadedObject::LoadedObject(std::string_view object) {
    const ElfFile file(object);
    std::vector<size_t> offsets(file.sections.size());
    size_t size = (file.symbols.size() + 1) * sizeof(Stub);
    const auto lay_out = [&](uint64_t flags) {
        for (size_t i = 0; i < file.sections.size(); ++i) {
            if ((file.sections[i].sh_flags & (SHF_ALLOC | SHF_EXECINSTR)) != flags) continue;
            offsets[i] = round_up_to(size, std::max<size_t>(file.sections[i].sh_addralign, 1));
            size = offsets[i] + file.sections[i].sh_size;
        }
        return size = round_up_to(size, sysconf(_SC_PAGESIZE));
    };
    const size_t code_size = lay_out(SHF_ALLOC | SHF_EXECINSTR);
    pages_ = Pages(lay_out(SHF_ALLOC));
    uint8_t* base = pages_.bytes();

    auto* stubs = reinterpret_cast<Stub*>(base);
    for (size_t i = 1; i < file.symbols.size(); ++i) {
        const Elf64_Sym& symbol = file.symbols[i];
        Stub& stub = *new (stubs + i) Stub;
        if (symbol.st_shndx == SHN_UNDEF) {
            stub.address = static_cast<uint8_t*>(find_runtime_function(file.name(symbol)));
            if (stub.address == nullptr)
                throw CompileError("program_source: error: undefined symbol " + std::string(file.name(symbol)) + "\n");
        } else if (symbol.st_shndx < offsets.size()) {
            stub.address = base + offsets[symbol.st_shndx] + symbol.st_value;
            if (ELF64_ST_BIND(symbol.st_info) != STB_LOCAL) symbols_.emplace(file.name(symbol), stub.address);
        }
    }
    for (size_t i = 0; i < file.sections.size(); ++i) {
        if (offsets[i] != 0 && file.sections[i].sh_type != SHT_NOBITS)
            std::ranges::copy(file.contents<uint8_t>(file.sections[i]), base + offsets[i]);
    }
    for (const Elf64_Shdr& section : file.sections) {
        if (section.sh_type != SHT_RELA || offsets[section.sh_info] == 0) continue;
        for (const Elf64_Rela& relocation : file.contents<Elf64_Rela>(section)) {
            const size_t symbol = ELF64_R_SYM(relocation.r_info);
            relocate(relocation, base + offsets[section.sh_info], stubs[symbol],
                     file.symbols[symbol].st_shndx == SHN_UNDEF);
        }
    }
    if (mprotect(base, code_size, PROT_READ | PROT_EXEC) != 0)
        throw CompileError("metalsim: this system forbids executable memory\n");
}

void* LoadedObject::find(std::string_view name) const {
    const auto found = symbols_.find(name);
    return found == symbols_.end() ? nullptr : found->second;
}

}  // namespace metalsim::msl
