#pragma once

#include <cstring>
#include <span>
#include <type_traits>

#include "util/arena.hpp"

namespace ingot {

class Encoder;

// Commands in order, each a plain struct with `void encode(Encoder&) const`. Its memory is an arena's.
// A command that matters to the compute ahead of its pass also has `rehearse`, which is called before the pass opens.
class CommandStream {
    struct Link;

public:
    using Mark = Link* const*;

    CommandStream() = default;
    CommandStream(const CommandStream&) = delete;
    CommandStream& operator=(const CommandStream&) = delete;

    template <class Command>
    Command& append(Arena& arena, const Command& command) {
        static_assert(std::is_trivially_destructible_v<Command> && alignof(Command) <= 8);
        auto* node =
            new (arena.allocate(sizeof(Node<Command>))) Node<Command>{{&Node<Command>::kHandlers, nullptr}, command};
        *tail_ = node;
        tail_ = &node->next;
        return node->command;
    }

    void encode(Encoder& encoder) const {
        for (const Link* link = first_; link != nullptr; link = link->next) link->handlers->encode(*link, encoder);
    }

    // The place of the next command to be appended.
    Mark mark() const { return tail_; }
    static void rehearse(Mark first, Mark end, Encoder& encoder) {
        for (Mark at = first; at != end && *at != nullptr; at = &(*at)->next) {
            if (const Handler handler = (*at)->handlers->rehearse) handler(**at, encoder);
        }
    }
    void rehearse(Encoder& encoder) const { rehearse(&first_, tail_, encoder); }

    bool empty() const { return first_ == nullptr; }
    void clear() {
        first_ = nullptr;
        tail_ = &first_;
    }

private:
    using Handler = void (*)(const Link&, Encoder&);

    struct Handlers {
        Handler encode;
        Handler rehearse;
    };

    struct Link {
        const Handlers* handlers;
        Link* next;
    };

    template <class Command>
    struct Node : Link {
        Command command;

        static const Command& of(const Link& link) { return static_cast<const Node&>(link).command; }
        static void encode(const Link& link, Encoder& encoder) { of(link).encode(encoder); }
        static void rehearse(const Link& link, Encoder& encoder) { of(link).rehearse(encoder); }
        static constexpr Handlers kHandlers = [] {
            if constexpr (requires { &Command::rehearse; }) return Handlers{&encode, &rehearse};
            return Handlers{&encode, nullptr};
        }();
    };

    Link* first_ = nullptr;
    Link** tail_ = &first_;
};

}  // namespace ingot
