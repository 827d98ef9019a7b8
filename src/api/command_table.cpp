#include "api/command_table.hpp"

#include "command/command_buffer.hpp"
#include "util/error.hpp"

namespace ingot {

void note_recording_failure(VkCommandBuffer commands) noexcept { from(commands)->note_failure(result_of_exception()); }

}  // namespace ingot
