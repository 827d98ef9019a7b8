// A typical fragment function, for timing the compiler.
#include <metal_stdlib>
using namespace metal;

struct Light {
    float4x4 transform;
    packed_float3 direction;
    float shininess;
};

struct Material {
    constant Light* light [[id(0)]];
    texture2d<float> albedo [[id(1)]];
    sampler filtering [[id(2)]];
};

struct Surface {
    float3 normal [[user(normal)]];
    float2 uv [[user(uv)]];
    float3 to_eye [[user(to_eye)]];
};

fragment float4 shade(Surface in [[stage_in]], constant Material& material [[buffer(0)]]) {
    float3 normal = normalize((material.light->transform * float4(in.normal, 0.0)).xyz);
    float3 direction = material.light->direction;
    float diffuse = max(dot(normal, direction), 0.0);
    float specular = pow(saturate(dot(reflect(-direction, normal), normalize(in.to_eye))), material.light->shininess);
    float4 albedo = material.albedo.sample(material.filtering, in.uv);
    return float4(albedo.rgb * (0.1 + diffuse) + specular, albedo.a);
}
