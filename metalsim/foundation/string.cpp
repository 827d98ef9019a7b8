#include "foundation/string.hpp"

#include <Foundation/NSString.hpp>
#include <cstdlib>
#include <cstring>
#include <mutex>
#include <string>
#include <unordered_map>

#include "objc/class_builder.hpp"

// The class that the compiler gives to constant strings.
extern "C" {
[[gnu::visibility("default")]] objc_class __CFConstantStringClassReference;  // NOLINT(bugprone-reserved-identifier)
}

namespace metalsim {
namespace {

void check_encoding(NS::StringEncoding encoding) {
    RULE("GEN-2", encoding == NS::UTF8StringEncoding || encoding == NS::ASCIIStringEncoding,
         "metalsim has only UTF-8 and ASCII strings");
}

String* init_with_utf8(String& self, const char* text) {
    RULE("GEN-1", text, "the C string is null");
    return self.assign(text);
}

String* init_with_c_string(String& self, const char* text, NS::StringEncoding encoding) {
    check_encoding(encoding);
    return init_with_utf8(self, text);
}

String* init_with_bytes(String& self, const char* bytes, size_t size, NS::StringEncoding encoding) {
    check_encoding(encoding);
    return self.assign({bytes, size});
}

String* init_with_owned_bytes(String& self, char* bytes, size_t size, NS::StringEncoding encoding, bool free_bytes) {
    init_with_bytes(self, bytes, size, encoding);
    if (free_bytes) std::free(bytes);
    return &self;
}

String* init_with_string(String& self, String* other) { return self.assign(other->view()); }
Ref<String> empty_string() { return make<String>(); }
Ref<String> string_with_string(String* other) { return other; }
Ref<String> same_string(String& self) { return &self; }
Ref<String> string_with_utf8(const char* text) { return init_with_utf8(*make<String>(), text); }

Ref<String> string_with_c_string(const char* text, NS::StringEncoding encoding) {
    return init_with_c_string(*make<String>(), text, encoding);
}

const char* c_string_in(String& self, NS::StringEncoding encoding) {
    check_encoding(encoding);
    return self.c_str();
}

size_t byte_length_in(String& self, NS::StringEncoding encoding) {
    check_encoding(encoding);
    return self.view().size();
}

// In UTF-16 units.
size_t string_length(String& self) {
    size_t length = 0;
    for (const unsigned char byte : self.view()) length += ((byte & 0xC0) != 0x80) + (byte >= 0xF0);
    return length;
}

bool string_equals(String& self, Object* other) {
    const String* string = cast_if<String>(other);
    return string && string->view() == self.view();
}

size_t string_hash(String& self) { return std::hash<std::string_view>()(self.view()); }
Ref<String> appended(String& self, String* tail) { return make<String>(std::string(self.view()).append(tail->view())); }
Ref<String> object_description(Object& self) { return make<String>(std::string("<") + self.isa->name + ">"); }

}  // namespace

METALSIM_CLASS(String, Object, "NSString") {
    cls.class_method<&empty_string>("string");
    cls.class_method<&string_with_string>("stringWithString:");
    cls.class_method<&string_with_utf8>("stringWithUTF8String:");
    cls.class_method<&string_with_c_string>("stringWithCString:encoding:");
    cls.method<&init_with_string>("initWithString:");
    cls.method<&init_with_utf8>("initWithUTF8String:");
    cls.method<&init_with_c_string>("initWithCString:encoding:");
    cls.method<&init_with_bytes>("initWithBytes:length:encoding:");
    cls.method<&init_with_owned_bytes>("initWithBytesNoCopy:length:encoding:freeWhenDone:");
    cls.method<&String::c_str>("UTF8String");
    cls.method<&String::c_str>("fileSystemRepresentation");
    cls.method<&c_string_in>("cStringUsingEncoding:");
    cls.method<&byte_length_in>("lengthOfBytesUsingEncoding:");
    cls.method<&string_length>("length");
    cls.method<&string_equals>("isEqual:");
    cls.method<&string_equals>("isEqualToString:");
    cls.method<&string_hash>("hash");
    cls.method<&appended>("stringByAppendingString:");
    cls.method<&same_string>("copy");
    cls.method<&same_string>("description");

    // The root class cannot answer these before there are strings.
    for (const char* selector : {"description", "debugDescription"}) {
        add_method(Object::objc_class(), selector,
                   reinterpret_cast<IMP>(thunks::of<&object_description>(&object_description)));
    }
}

[[maybe_unused]] static Class registered_constant_string =
    allocate_class("__NSCFConstantString", String::objc_class(), &__CFConstantStringClassReference);

String::~String() { delete[] text_; }

String* String::assign(std::string_view text) {
    char* copy = new char[text.size() + 1];
    copy[text.copy(copy, text.size())] = '\0';
    delete[] std::exchange(text_, copy);
    size_ = text.size();
    return this;
}

String* String::constant(const char* text) {
    static auto* const mutex = new std::mutex;
    static auto* const constants = new std::unordered_map<std::string, String*>;
    const std::lock_guard lock(*mutex);
    String*& string = (*constants)[text];
    if (!string) string = make_permanent<String>(text);
    return string;
}

}  // namespace metalsim
