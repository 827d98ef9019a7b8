#pragma once

#include <cstring>
#include <span>
#include <type_traits>

#include "util/arena.hpp"

namespace ingot {

class Encoder;

// Commands in order, each a plain struct with `void encode(Encoder&) const`. Its memory is an arena's.
class CommandStream {
public:
    CommandStream() = default;
    CommandStream(const CommandStream&) = delete;
    CommandStream& operator=(const CommandStream&) = delete;

    template <class Command>
    Command& append(Arena& arena, const Command& command) {
        static_assert(std::is_trivially_destructible_v<Command> && alignof(Command) <= 8);
        auto* node = new (arena.allocate(sizeof(Node<Command>))) Node<Command>{{&Node<Command>::run, nullptr}, command};
        *tail_ = node;
        tail_ = &node->next;
        return node->command;
    }

    void encode(Encoder& encoder) const {
        for (const Link* link = first_; link != nullptr; link = link->next) link->encode(*link, encoder);
    }

    bool empty() const { return first_ == nullptr; }
    void clear() {
        first_ = nullptr;
        tail_ = &first_;
    }

private:
    struct Link {
        void (*encode)(const Link&, Encoder&);
        Link* next;
    };

    template <class Command>
    struct Node : Link {
        Command command;

        static void run(const Link& link, Encoder& encoder) { static_cast<const Node&>(link).command.encode(encoder); }
    };

    Link* first_ = nullptr;
    Link** tail_ = &first_;
};

}  // namespace ingot
