// Right, up and back, for one who looks against a direction. No light of the studio lies just along z.
mat3 lightAxes(vec3 towards) {
    vec3 right = normalize(cross(vec3(0.0, 0.0, 1.0), towards));
    return mat3(right, cross(towards, right), towards);
}
