const uint kFromCamera = 0, kMirrored = 1, kFromLight = 2;

layout(push_constant) uniform Frame {
    float aspect;
    float seconds;
    uint view;
} frame;

const vec3 kToLight = normalize(vec3(-0.75, 0.72, 0.1));
const vec3 kFocus = vec3(0.55, 0.38, 0.3);

vec3 eye() {
    float angle = 0.42 + 0.25 * frame.seconds;
    return kFocus + vec3(sin(angle), 0.55, cos(angle)) * 7.0;
}

// Right, down and forward, for one who stands in the direction `back`.
vec3 seen_from(vec3 back, vec3 offset) {
    vec3 right = normalize(cross(vec3(0, 1, 0), back));
    return vec3(dot(right, offset), dot(cross(right, back), offset), -dot(back, offset));
}

vec4 camera_position(vec3 world) {
    vec3 p = seen_from(normalize(eye() - kFocus), world - eye());
    float zoom = 3.9 * min(1.0, frame.aspect / 1.6);
    return vec4(p.x * zoom / frame.aspect, p.y * zoom, p.z - 0.5, p.z);
}

vec3 light_position(vec3 world) {
    return seen_from(kToLight, world - kFocus) * vec3(0.3, 0.3, 0.05) + vec3(0, 0, 0.5);
}
