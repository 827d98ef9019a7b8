// Instantiates each template of the shader library, since clang does not check one that nothing uses.
#include <metal_stdlib>
using namespace metal;

template <typename V, typename I>
V floating(V x, I n) {
    V other;
    x = acos(acosh(asin(asinh(atan(atanh(cos(cosh(exp(exp2(exp10(log(log2(log10(x))))))))))))));
    x = sin(sinh(tan(tanh(round(sinpi(cospi(tanpi(fabs(floor(ceil(trunc(rint(sqrt(rsqrt(sign(x))))))))))))))));
    x = atan2(fmod(x, x), pow(fdim(x, x), fmin(x, fmax(x, copysign(x, powr(x, divide(x, step(x, x))))))));
    x = fma(saturate(x), fract(x), nextafter(x, abs(x))) + mix(x, smoothstep(x, x, x), clamp(x, min(x, x), max(x, x)));
    x = fmin3(x, fmax3(x, x, x), fmedian3(x, x, x)) + min3(x, max3(x, x, x), median3(x, x, x));
    x = ldexp(frexp(x, n), ilogb(x)) + modf(x, other) + sincos(x, other);
    x = simd_sum(simd_prefix_exclusive_product(quad_min(simd_shuffle_and_fill_up(x, x, 1))));
    return select(x, other, isnan(x) || isinf(x) || !isfinite(x) || isnormal(x) != signbit(x) || isunordered(x, x));
}

template <typename V>
V geometric(V v) {
    v = normalize(v) * length(v) + distance(v, v) - dot(v, v) / length_squared(v);
    return faceforward(reflect(v, v), refract(v, v, v.x), v);
}

template <typename V>
V integer(V x) {
    x = clz(ctz(popcount(reverse_bits(rotate(x, hadd(x, rhadd(x, addsat(x, subsat(x, mulhi(x, abs(x)))))))))));
    x = madhi(x, madsat(x, x, x), V(absdiff(x, x))) + insert_bits(x, extract_bits(x, 1, 2), 3, 4) % clamp(x, x, x);
    x <<= x, x >>= 1, x |= ~x & (x ^ x), x /= x, x++, --x;
    return x;
}

template <typename M>
M matrices(M m) {
    m += -m * 2 - m / 3;
    m[1] = m * (m[0] * m);
    return transpose(transpose(m) * (m * transpose(m)));
}

kernel void numbers(device float4& f, device half4& h, device long2& l, device uchar4& c) {
    f.x = floating(f.x, 0), f.xyz = geometric(floating(f.xyz, int3(0)));
    h.x = floating(h.x, 0), h = geometric(floating(h, int4(0)));
    l.x = integer(l.x), l = integer(l), c.x = integer(c.x), c = simd_xor(integer(c));
    f = matrices(float2x4(f, f))[1] + determinant(float3x3(half3x3(h.x))) + float4(matrices(half4x3(h.y))[2].xyzz);
    f = fast::clamp(precise::normalize(f), 0.0, 1.0) + precise::atan2(f, f) + fast::min(h.x, h.y) + fast::fract(f);
    f += unpack_unorm4x8_srgb_to_float(pack_half_to_srgb_unorm4x8(h)) + unpack_unorm10a2_to_float(pack_float_to_unorm10a2(f));
    h.xyz = cross(h.xyz, unpack_unorm565_to_half(pack_float_to_unorm565(f.xyz)));
}

template <typename Texture, typename Gradient, typename... Place>
float sampled(Texture t, sampler s, Gradient g, Place... p) {
    return float4(t.sample(s, p...) + t.sample(s, p..., bias(1)) + t.sample(s, p..., level(1)) + t.sample(s, p..., g) +
                  t.sample(s, p..., min_lod_clamp(1)) + t.sample(s, p..., bias(1), min_lod_clamp(1)))
               .x +
           t.get_height(1) + t.get_num_mip_levels();
}

template <typename Texture, typename Gradient, typename... Place>
float compared(Texture t, sampler s, Gradient g, Place... p) {
    return sampled(t, s, g, p...) + t.sample_compare(s, p..., 0.5) + t.sample_compare(s, p..., 0.5, level(1)) +
           t.sample_compare(s, p..., 0.5, g, min_lod_clamp(1)) + t.gather_compare(s, p..., 0.5).x + t.gather(s, p...).y;
}

template <typename Texture, typename... Place>
uint stored(Texture t, Place... p) {
    auto v = t.read(p...) + t.atomic_load(p...);
    t.write(v, p...), t.atomic_store(p..., v), t.atomic_compare_exchange_weak(p..., &v, v);
    v = t.atomic_fetch_add(p..., t.atomic_fetch_sub(p..., t.atomic_fetch_and(p..., t.atomic_fetch_or(p..., v))));
    return t.atomic_fetch_xor(p..., t.atomic_fetch_min(p..., t.atomic_exchange(p..., v))).x + t.get_width();
}

struct Textures {
    texture1d<half> t1;
    texture1d_array<float> t1a;
    texture2d<ushort> t2;
    texture2d_array<int> t2a;
    texture3d<float> t3;
    texturecube<half> tc;
    texturecube_array<float> tca;
    texture2d_ms<short> ms;
    texture2d_ms_array<float> msa;
    depth2d<float> d2;
    depth2d_array<float> d2a;
    depthcube<float> dc;
    depthcube_array<float> dca;
    depth2d_ms<float> dms;
    depth2d_ms_array<float> dmsa;
    texture1d<uint, access::read_write> w1;
    texture1d_array<int, access::read_write> w1a;
    texture2d_array<uint, access::read_write, memory_coherence_device> w2a;
    texture3d<int, access::read_write> w3;
    texturecube<uint, access::read_write> wc;
    texture_buffer<uint, access::read_write> wb;
    texture2d<ulong, access::read_write> wide;
    sampler s;
};

fragment float textures(constant Textures& t, float4 p [[position]]) {
    const gradient2d flat(p.xy, p.zw);
    const gradientcube cube(p.xyz, p.xyz);
    const uint3 u(p.xyz);
    float sum = t.t1.sample(t.s, p.x).x + t.t1a.sample(t.s, p.x, 1).x + sampled(t.t2, t.s, flat, p.xy);
    sum += sampled(t.t2a, t.s, flat, p.xy, 1) + sampled(t.t3, t.s, gradient3d(p.xyz, p.xyz), p.xyz);
    sum += sampled(t.tc, t.s, cube, p.xyz) + sampled(t.tca, t.s, cube, p.xyz, 1) + t.t3.get_depth();
    sum += t.t2a.gather(t.s, p.xy, 1, int2(1), component::z).x + t.tca.gather(t.s, p.xyz, 1, component::w).x;
    sum += t.t3.sample(t.s, p.xyz, int3(1)).x + t.t2.calculate_clamped_lod(t.s, p.xy) + t.dc.calculate_unclamped_lod(t.s, p.xyz);
    sum += compared(t.d2, t.s, flat, p.xy) + compared(t.d2a, t.s, flat, p.xy, 1) + t.d2.sample_compare(t.s, p.xy, 1, int2(1));
    sum += compared(t.dc, t.s, cube, p.xyz) + compared(t.dca, t.s, cube, p.xyz, 1) + t.dca.read(u.xy, 1, 2, 3);
    sum += t.ms.read(u.xy, 1).x + t.msa.read(u.xy, 1, 2).x + t.dms.read(u.xy, 1) + t.dmsa.read(u.xy, 1, t.ms.get_num_samples());
    sum += stored(t.w1, u.x) + stored(t.w1a, u.x, u.y) + stored(t.w2a, u.xy, u.z) + stored(t.w3, u);
    t.wide.atomic_max(u.xy, ulong4(1));
    return sum + stored(t.wc, u.xy, u.z) + stored(t.wb, u.x) + get_sample_position(1).x;
}
