// Gives any vertex of any primitive of a patch straight from its levels, so that nothing need be stored for them.
// Coordinates are fixed-point: patches that share an edge then agree on it exactly, whatever the math mode.

// TessellationDomain and TessellationSpacing in shader/geometry_job.hpp.
const uint kTriangles = 1;
const uint kQuads = 2;
const uint kIsolines = 3;
const uint kEqual = 1;
const uint kFractionalEven = 2;
const uint kFractionalOdd = 3;

const uint kMaxLevel = 64;
const uint kOne = 1 << 16;
// One whole segment of a level.
const uint kSegment = 512;

// In parts of a segment.
uint clamped_level(float level, uint spacing) {
    const float least = spacing == kFractionalEven ? 2 : 1;
    const float most = spacing == kFractionalOdd ? kMaxLevel - 1 : kMaxLevel;
    // Compared as integers, so that NaN is clamped too.
    const float inside = intBitsToFloat(clamp(floatBitsToInt(level), floatBitsToInt(least), floatBitsToInt(most)));
    return spacing == kEqual ? uint(ceil(inside)) * kSegment : uint(ceil(inside * kSegment));
}

uint segments_of(uint level, uint spacing) {
    const uint whole = (level + kSegment - 1) / kSegment;
    if (spacing == kFractionalOdd) return whole | 1;
    return spacing == kFractionalEven ? whole + (whole & 1) : whole;
}

// An edge's division: its level, and its number of segments.
struct Edge {
    uint level;
    uint segments;
};

Edge edge_of(float level, uint spacing) {
    const uint clamped = clamped_level(level, spacing);
    return Edge(clamped, segments_of(clamped, spacing));
}

// The two shorter segments are the outermost.
uint along(Edge edge, uint vertex) {
    const uint from_end = min(vertex, edge.segments - vertex);
    if (from_end == 0) return vertex == 0 ? 0 : kOne;
    const uint distance = (edge.level + 2 * from_end * kSegment - edge.segments * kSegment) * (kOne / 2) / edge.level;
    return from_end == vertex ? distance : kOne - distance;
}

// The outer edges go round the domain, each starting where the one before it ends.
struct Patch {
    uint domain;
    bool is_discarded;
    // No edge is divided, and there is nothing inside.
    bool is_whole;
    Edge outer[4];
    Edge inner[2];
    uint outer_segments;
};

Patch read_patch(Job job, uint index) {
    Floats levels = Floats(record_at(job.patches, index) + job.levels_offset);
    const uint spacing = job.spacing;
    const uint domain = job.domain;
    const uint sides = domain == kQuads ? 4 : domain == kTriangles ? 3 : 2;
    Patch result = Patch(domain, false, true, Edge[](Edge(0, 0), Edge(0, 0), Edge(0, 0), Edge(0, 0)), Edge[](Edge(0, 0), Edge(0, 0)), 0);
    for (uint side = 0; side < sides; ++side) {
        const float level = levels.at[(side + (domain == kQuads ? 1 : 2)) % sides];
        const int bits = floatBitsToInt(level);
        if (bits <= 0 || bits > 0x7f800000) result.is_discarded = true;
        result.outer[side] = edge_of(level, domain == kIsolines && side == 0 ? kEqual : spacing);
        result.outer_segments += result.outer[side].segments;
    }
    result.is_whole = result.outer_segments == sides;
    for (uint axis = 0; axis + 2 < sides; ++axis) {
        result.inner[axis] = edge_of(levels.at[4 + axis], spacing);
        if (result.inner[axis].segments > 1) {
            result.is_whole = false;
        } else {
            // As if it were just above 1, where odd spacing leaves the inner vertices on the edge.
            result.inner[axis] = spacing == kFractionalOdd ? Edge(kSegment, 3) : Edge(2 * kSegment, 2);
        }
    }
    return result;
}

// Of a triangle's ring with so many segments on each side, and of the rings within it.
uint ring_triangles(uint segments) { return 3 * segments * segments / 2; }
uint ring_points(uint segments) { return (3 * (segments + 1) * (segments + 1) + 1) / 4; }

uint primitives_of(Patch tile, bool as_points) {
    if (tile.is_discarded) return 0;
    if (tile.domain == kIsolines) return tile.outer[0].segments * (tile.outer[1].segments + (as_points ? 1 : 0));
    if (tile.is_whole) return tile.outer_segments - (as_points ? 0 : 2);
    const uint across = tile.inner[0].segments - 2;
    if (tile.domain == kTriangles) return tile.outer_segments + (as_points ? ring_points(across) : 3 * across + ring_triangles(across));
    const uint down = tile.inner[1].segments - 2;
    return tile.outer_segments + (as_points ? (across + 1) * (down + 1) : 2 * (across + down + across * down));
}

// (u, v) from a distance along a side and a second coordinate, which is 0 on the outer edge.
uvec2 turned(uint domain, uint side, uint distance, uint depth) {
    if (domain == kTriangles) {
        const uint rest = kOne - distance - depth;
        return side == 0 ? uvec2(rest, distance) : side == 1 ? uvec2(depth, rest) : uvec2(distance, depth);
    }
    const uvec2 near = (side & 1) == 0 ? uvec2(distance, depth) : uvec2(kOne - depth, distance);
    return side < 2 ? near : kOne - near;
}

uvec2 outer_vertex(Patch tile, uint side, uint vertex) { return turned(tile.domain, side, along(tile.outer[side], vertex), 0); }

// The segments on that side of the first ring inside the outer edges.
uint inner_segments(Patch tile, uint side) { return tile.inner[tile.domain == kQuads ? side & 1 : 0].segments - 2; }

// A vertex of the inner ring that has `segments` on that side.
uvec2 inner_vertex(Patch tile, uint side, uint segments, uint vertex) {
    if (tile.domain == kQuads) return turned(kQuads, side, along(tile.inner[side & 1], vertex + 1), along(tile.inner[1 - (side & 1)], 1));
    if (segments == 0) return uvec2(kOne / 3);
    // Two sides must round their corner alike.
    if (vertex == segments) {
        side = (side + 1) % 3;
        vertex = 0;
    }
    const uint ring = (tile.inner[0].segments - segments) / 2;
    const uint third = (along(tile.inner[0], ring) + 2) / 3;
    return turned(kTriangles, side, vertex == 0 ? 2 * third : along(tile.inner[0], ring + vertex) - third, 2 * third);
}

// A corner of a triangle between two rows of so many segments: whether it is on the outer row, and which vertex.
uvec2 stitch(uint outer, uint inner, uint triangle, uint corner) {
    const uint count = outer + inner;
    const uint on_outer = (triangle * outer + count / 2) / count;
    const uint on_inner = triangle - on_outer;
    if (corner == 0) return uvec2(1, on_outer);
    if (corner == 2) return uvec2(0, on_inner);
    const bool follows_outer = ((triangle + 1) * outer + count / 2) / count > on_outer;
    return follows_outer ? uvec2(1, on_outer + 1) : uvec2(0, on_inner + 1);
}

uvec2 grid_vertex(Patch tile, uvec2 at) { return uvec2(along(tile.inner[0], at.x + 1), along(tile.inner[1], at.y + 1)); }

uvec2 isoline_vertex(Patch tile, uint primitive, uint corner, bool as_points) {
    const uint per_line = tile.outer[1].segments + (as_points ? 1 : 0);
    return uvec2(along(tile.outer[1], primitive % per_line + corner), along(tile.outer[0], primitive / per_line));
}

uvec2 lone_vertex(Patch tile, uint point) {
    for (uint side = 0; side < 4; ++side) {
        if (point < tile.outer[side].segments) return outer_vertex(tile, side, point);
        point -= tile.outer[side].segments;
    }
    const uint across = inner_segments(tile, 0);
    if (tile.domain == kQuads) return grid_vertex(tile, uvec2(point % (across + 1), point / (across + 1)));
    uint segments = across & 1;
    while (ring_points(segments) <= point) segments += 2;
    if (segments >= 2) point -= ring_points(segments - 2);
    return inner_vertex(tile, point / max(segments, 1), segments, point % max(segments, 1));
}

// Each triangle has a positive area in (u, v).
uvec2 triangle_vertex(Patch tile, uint triangle, uint corner) {
    if (tile.is_whole) return outer_vertex(tile, (2 * triangle + corner) % 4, 0);
    for (uint side = 0; side < (tile.domain == kQuads ? 4 : 3); ++side) {
        const uint outer = tile.outer[side].segments;
        const uint inner = inner_segments(tile, side);
        if (triangle < outer + inner) {
            const uvec2 at = stitch(outer, inner, triangle, corner);
            return at.x != 0 ? outer_vertex(tile, side, at.y) : inner_vertex(tile, side, inner, at.y);
        }
        triangle -= outer + inner;
    }
    const uint across = inner_segments(tile, 0);
    if (tile.domain == kQuads) {
        const uvec2 cell = uvec2(triangle / 2 % across, triangle / 2 / across);
        // Each cell's diagonal points to the middle.
        const bool rises = (2 * cell.x < across) == (2 * cell.y < inner_segments(tile, 1));
        const uint turn = (2 * triangle + corner + (rises ? 0 : 1)) % 4;
        return grid_vertex(tile, cell + uvec2((turn + 1) / 2 % 2, turn / 2));
    }
    uint segments = 2 - (across & 1);
    while (ring_triangles(segments) <= triangle) segments += 2;
    if (segments == 1) return inner_vertex(tile, corner, 1, 0);
    triangle -= ring_triangles(segments - 2);
    const uint per_side = 2 * segments - 2;
    const uvec2 at = stitch(segments, segments - 2, triangle % per_side, corner);
    return inner_vertex(tile, triangle / per_side, at.x != 0 ? segments : segments - 2, at.y);
}

vec3 tessellation_coordinate(Job job, uint patch_index, uint primitive, uint corner) {
    const Patch tile = read_patch(job, patch_index);
    const bool as_points = has(job, kTessellatesToPoints);
    uvec2 at;
    if (tile.domain == kIsolines) {
        at = isoline_vertex(tile, primitive, corner, as_points);
    } else if (as_points) {
        at = lone_vertex(tile, primitive);
    } else {
        at = triangle_vertex(tile, primitive, has(job, kFlipsWinding) ? 2 - corner : corner);
    }
    return vec3(at, tile.domain == kTriangles ? kOne - at.x - at.y : 0) * (1.0 / kOne);
}
