#include "shader_support.hpp"

namespace ingot::test {
namespace {

TEST_CASE("Shaders read std140, scalar and row-major layouts from one buffer", "[shader]") {
    const Context context;
    const Buffer buffer(context, counting_floats(128));
    CHECK(run_kernel(context, {uniform_buffer(buffer), storage_buffer(buffer)}, 8, R"(
        struct Item { float head; vec3 tail; };
        layout(binding = 0, std140) uniform Padded { float spread[3]; layout(row_major) mat2x3 rows; Item item; };
        layout(binding = 1, scalar) buffer Tight { float first; Item items[2]; mat3 columns; };
        layout(binding = 1) buffer Alias { float one; float list[]; };
        void main() {
            int i = int(list[0]);
            mat2x3 whole = rows;
            Item copy = items[i];
            float all[] = {spread[i + 1], rows[i].z, whole[0][1], rows[1][i], item.tail.y, copy.tail.z, columns[2][i], list.length()};
            for (int j = 0; j < 8; ++j) results[j] = all[j];
        })") == Floats{8, 21, 16, 17, 29, 8, 16, 127});
}

TEST_CASE("A store changes only its own bytes, and long arrays are copied whole", "[shader]") {
    const Context context;
    const Buffer source(context, counting_floats(40));
    const Buffer target(context, std::vector<uint8_t>(192, 0xee));
    run_kernel(context, {storage_buffer(source), storage_buffer(target)}, 1, R"(
        layout(binding = 0) buffer Source { float numbers[40]; };
        layout(binding = 1) buffer Target { float copied[40]; u8vec3 bytes; layout(offset = 166) int16_t word; uint64_t wide; f16vec3 halves; };
        void main() {
            copied = numbers;
            bytes = u8vec3(1, 2, 3);
            word = int16_t(-2);
            wide = 0x0102030405060708ul;
            halves.y = 1.0hf;
        })");
    CHECK(Floats(target.data<float>(), target.data<float>() + 40) == counting_floats(40));
    CHECK(std::vector(target.data<uint32_t>() + 40, target.data<uint32_t>() + 46) ==
          std::vector<uint32_t>{0xee030201, 0xfffeeeee, 0x05060708, 0x01020304, 0x3c00eeee, 0xeeeeeeee});
}

TEST_CASE("Each invocation can pick its own buffer from an array", "[shader]") {
    const Context context;
    const Buffer low(context, counting_floats(2, 10));
    const Buffer high(context, counting_floats(3, 20));
    CHECK(run_kernel(context, {std::vector{storage_buffer(high), storage_buffer(low)}}, 2, R"(
        layout(local_size_x = 2) in;
        layout(binding = 0) buffer List { float values[]; } lists[];
        void main() {
            uint i = gl_LocalInvocationIndex;
            results[i] = lists[nonuniformEXT(i)].values[lists[nonuniformEXT(i)].values.length() - 1];
        })") == Floats{22, 11});
}

TEST_CASE("A shader follows device addresses, and sees its own stores through them", "[shader]") {
    const Context context;
    const Buffer tail(context, std::vector<uint64_t>{0, 5});
    const Buffer head(context, std::vector<uint64_t>{tail.address(), 3});
    CHECK(run_kernel(context, {storage_buffer(head)}, 2, R"(
        layout(buffer_reference) buffer Node;
        layout(buffer_reference) buffer Node { Node next; uint value; };
        layout(buffer_reference, buffer_reference_align = 4) buffer Word { uint value; };
        layout(binding = 0) buffer Head { Node first; uint value; };
        void main() {
            for (Node node = first; uint64_t(node) != 0; node = node.next) {
                uint before = node.value;
                (Word(uint64_t(node) + 12) - 1).value = 40;
                results[0] = before;
                results[1] = atomicAdd(node.value, value);
            }
        })") == Floats{5, 40});
    CHECK(tail.read<uint64_t>()[1] == 43);
}

TEST_CASE("A function's load is not moved past a later store", "[shader]") {
    const Context context;
    CHECK(run_kernel(context, {}, 2, R"(
        float first() { return results[0]; }
        void main() { results[1] = first() + (results[0] = 5); })") == Floats{5, 5});
}

TEST_CASE("Robust buffer access reads zero and drops writes outside the range", "[shader][robustness]") {
    const Context context = robust2_context();
    const Buffer buffer(context, counting_floats(32, 1));
    CHECK(run_kernel(context, {storage_buffer(buffer, 0, 24), uniform_buffer(buffer, 0, 64), storage_buffer(nullptr)},
                     7, R"(
        layout(binding = 0) buffer Vectors { vec4 vectors[]; };
        layout(binding = 0) buffer Words { uint words[]; };
        layout(binding = 1) uniform Block { vec4 uniforms[64]; };
        layout(binding = 2) buffer Null { float nothing[]; };
        void main() {
            int one = int(vectors[0].x);
            vec4 straddling = vectors[one];
            vectors[one] = vec4(-1);
            nothing[0] = 1;
            float all[] = {straddling.y, straddling.z, vectors[one << 28].x, uniforms[one * 40].x, atomicAdd(words[one * 6], 1) * 0,
                           nothing[one], nothing.length()};
            for (int j = 0; j < 7; ++j) results[j] = all[j];
        })") == Floats{6, 0, 0, 0, 0, 0, 0});
    CHECK(Floats(buffer.data<float>() + 3, buffer.data<float>() + 8) == Floats{4, -1, -1, 7, 8});
}

}  // namespace
}  // namespace ingot::test
