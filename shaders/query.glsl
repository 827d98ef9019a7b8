// QueryResult in query/query_pool.hpp.
struct QueryResult {
    uint64_t value;
    uint64_t available;
};

layout(buffer_reference, scalar, buffer_reference_align = 8) buffer QueryResults { QueryResult at[]; };
