// Predicate in meta/predicate.hpp: whether conditional rendering lets a command run.
layout(buffer_reference, scalar, buffer_reference_align = 4) readonly buffer PredicateValue { uint value; };

struct Predicate {
    // 0 outside conditional rendering.
    uint64_t address;
    uint64_t is_inverted;
};

bool passes(Predicate predicate) {
    if (predicate.address == 0) return true;
    return (PredicateValue(predicate.address).value != 0) != (predicate.is_inverted != 0);
}
