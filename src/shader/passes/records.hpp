// A stage's outputs as words, and the records that carry them from one kernel to the next.
#pragma once

#include "shader/passes/lowering.hpp"

namespace ingot::spirv {

// By RecordWord, with 0 for the words that are absent.
struct Record {
    Words words = Words(kRecordWordCount);
};

// The RecordWord of each of a part's words. None for a built-in that does not pass between stages.
Words record_words(const Module& module, const InterfacePart& part);
// Of the outputs that belong to a vertex, or to a patch.
RecordLayout output_layout(const Lowering& lowering, bool of_patch = false);
// `vertex` picks one of a control shader's output vertices.
Record gather_outputs(Lowering& lowering, bool of_patch = false, Id vertex = 0);

// Words that `record` lacks are written as zeros.
void write_record(Lowering& lowering, Address address, const RecordLayout& layout, const Record& record);
// Unsigned integers; 0 for a word that the layout lacks.
Words read_record(Lowering& lowering, Address address, const RecordLayout& layout, const Words& which);
// Zeros where the layout lacks it.
Id read_part(Lowering& lowering, Address address, const RecordLayout& layout, const InterfacePart& part);

// The vertices of a stage's input primitive or patch, which its loads read straight from their records.
class InputVertices {
public:
    // Rewrites those loads.
    explicit InputVertices(Lowering& lowering);

    // In the entry point, before the application runs.
    void place(Id first_record, Id count);

private:
    Id load(const Words& chain, Id type);
    Id value_at(Id variable, Address record, const Words& path, Id type);
    const InterfacePart* find_part(Id variable, const Words& path) const;

    Lowering& lowering_;
    Module& module_;
    Builder& builder_;
    Id first_record_;
    Id last_vertex_;
};

}  // namespace ingot::spirv
