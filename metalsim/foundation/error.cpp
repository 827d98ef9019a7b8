#include "foundation/error.hpp"

#include <string>

#include "objc/class_builder.hpp"

// metal-cpp finds its string constants with dlsym.
CF_EXPORT const CFStringRef NSLocalizedDescriptionKey = metalsim::constant_string("NSLocalizedDescription");

namespace metalsim {
namespace {

String* description_key() { return String::constant("NSLocalizedDescription"); }

Error* init_error(Error& self, String* domain, long code, Dictionary* user_info) {
    RULE("GEN-1", domain, "the domain is nil");
    self.domain = domain;
    self.code = code;
    self.user_info = user_info ? user_info : make<Dictionary>();
    return &self;
}

Ref<Error> error_with(String* domain, long code, Dictionary* user_info) {
    return init_error(*make<Error>(), domain, code, user_info);
}

Ref<String> error_description(Error& self) {
    if (auto* text = cast_if<String>(self.user_info->find(description_key()))) return text;
    return make<String>(std::string(self.domain->view()) + " error " + std::to_string(self.code));
}

Object* failure_reason(Error& self) { return self.user_info->find(String::constant("NSLocalizedFailureReason")); }

}  // namespace

METALSIM_CLASS(Error, Object, "NSError") {
    cls.class_method<&error_with>("errorWithDomain:code:userInfo:");
    cls.method<&init_error>("initWithDomain:code:userInfo:");
    cls.getter<&Error::domain>("domain");
    cls.getter<&Error::code>("code");
    cls.getter<&Error::user_info>("userInfo");
    cls.method<&error_description>("localizedDescription");
    cls.method<&error_description>("description");
    cls.method<&failure_reason>("localizedFailureReason");
}

Error::Error(const char* domain_name, long error_code, std::string_view description)
    : domain(String::constant(domain_name)), code(error_code), user_info(make<Dictionary>()) {
    user_info->set(description_key(), make<String>(description).get());
}

std::nullptr_t report_error(Error** out, const char* domain, long code, std::string_view description) {
    if (out) *out = autoreleased(make<Error>(domain, code, description));
    return nullptr;
}

}  // namespace metalsim
