#include "foundation/url.hpp"

#include "objc/class_builder.hpp"

namespace metalsim {
namespace {

Url* init_file_url(Url& self, String* file) {
    RULE("GEN-1", file, "the path is nil");
    self.path = file;
    return &self;
}

Ref<Url> file_url(String* file) { return init_file_url(*make<Url>(), file); }

}  // namespace

METALSIM_CLASS(Url, Object, "NSURL") {
    cls.class_method<&file_url>("fileURLWithPath:");
    cls.method<&init_file_url>("initFileURLWithPath:");
    cls.method<&Url::text>("fileSystemRepresentation");
}

}  // namespace metalsim
