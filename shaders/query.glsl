// A query, as query/query_pool.hpp lays it out.
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer Query {
    uint64_t available;
    uint64_t counters[];
};
