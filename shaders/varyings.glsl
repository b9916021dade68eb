// What every stage before the pixels hands on about a point of the surface.
#define SURFACE Surface { vec3 position; vec3 normal; vec2 uv; flat float patchNumber; }
