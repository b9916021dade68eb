// Each control point has two spare floats. app/gl/patch_buffer.cpp fills them in, by these numbers of the points.
const int identityAt = 0;  // the number of the patch, and 1 / its size
const int polesAt = 1;     // bit s is set where side s is collapsed; and the slot of its glide, or 0
const int patchRateAt = 2; // two points for the GridRate along u: its densities, and its quartics
// Three points for each side: the GridRate beyond it, and the reach and the radius of its edge.
const int sideRateAt = 4;

// One word for each patch. Bit 4 + s is set where side s lies within a face, and the top 23 bits are its colour in
// sRGB, or 0.
uniform usamplerBuffer patchStates;
const uint hiddenBit = 1u;
const uint selectedBit = 2u;
const uint hoveredBit = 4u;
const uint faultyBit = 8u;
const uint ghostBit = 256u;
