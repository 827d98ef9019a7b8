#pragma once

#include <atomic>
#include <utility>

namespace ingot {

// Keeps each value for its own lifetime. It takes no lock, so a draw can use it, and nothing waits for a compile.
template <class Key, class Value>
class GrowingList {
public:
    GrowingList() = default;
    GrowingList(const GrowingList&) = delete;
    GrowingList& operator=(const GrowingList&) = delete;
    ~GrowingList() {
        for (const Node* node = first_; node != nullptr;) delete std::exchange(node, node->next);
    }

    // Threads that miss at the same time each make a value.
    template <class Make>
    const Value& get(const Key& key, Make make) {
        for (const Node* node = first_; node != nullptr; node = node->next) {
            if (node->key == key) return node->value;
        }
        auto* added = new Node{key, make(), first_};
        while (!first_.compare_exchange_weak(added->next, added)) {
        }
        return added->value;
    }

private:
    struct Node {
        Key key;
        Value value;
        const Node* next;
    };

    std::atomic<const Node*> first_ = nullptr;
};

}  // namespace ingot
