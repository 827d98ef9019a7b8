// Clang's log in MSL's terms.
#pragma once

#include <string>
#include <string_view>

namespace metalsim::msl {

// Gives the address spaces their MSL names, and adds a rule's id to each error that stands for one.
std::string explain_log(std::string_view log);

}  // namespace metalsim::msl
