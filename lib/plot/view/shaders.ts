/** The programs that draw a view, with the light of the still picture. */
import { AMBIENT, LIGHT } from "../../render/raster.ts";

const HEAD = `#version 300 es
precision highp float;
uniform mat3 turn;
uniform vec2 size, centre;
uniform float zoom, lift, opacity, lastStep, ratio, isFilled;
uniform vec3 radii;
uniform vec4 edgeColor, dotColor;
uniform sampler2D colors;
`;

// Places are in CSS pixels from the middle of the canvas, with z towards the viewer.
const VERTEX = `${HEAD}
in vec3 first, second;
in float place, kind;
out float shade;
vec3 onScreen(vec3 p) { return zoom * (turn * p) + vec3(centre, 0); }
vec4 clipped(vec3 p) { return vec4(2. * p.xy / size, -(p.z + lift) / (zoom + 100.), 1); }
`;

const FRAGMENT = `${HEAD}
in float shade;
out vec4 color;
vec4 lookUp() {
  int i = shade < -1e6 ? 0 : 1 + int(clamp(shade, 0., lastStep) + .5);
  return texelFetch(colors, ivec2(i & 1023, i >> 10), 0);
}
void paint(vec4 c) { color = vec4(c.rgb, 1) * c.a * opacity; }
`;

const FACE_VERTEX = `${VERTEX}
out vec3 fromSides;
flat out float light;
void main() {
  gl_Position = clipped(onScreen(first));
  shade = place;
  vec3 normal = normalize(turn * second + vec3(0, 0, 1e-18));
  float lit = dot(normal, vec3(${LIGHT[0]}, ${-LIGHT[1]}, ${LIGHT[2]})) * sign(normal.z);
  light = mix(${AMBIENT}, 1., clamp(lit / ${LIGHT[2]}, 0., 1.));
  // Side k is opposite corner k + 2. One that is no edge is far from every pixel.
  for (int k = 0; k < 3; k++) {
    fromSides[k] = (int(kind) >> k & 1) == 0 ? 1. : float(gl_VertexID % 3 == (k + 2) % 3);
  }
}`;

const FACE_FRAGMENT = `${FRAGMENT}
in vec3 fromSides;
flat in float light;
void main() {
  vec3 dx = dFdx(fromSides), dy = dFdy(fromSides);
  vec3 pixels = abs(fromSides) / (sqrt(dx * dx + dy * dy) + 1e-9);
  float nearest = min(pixels.x, min(pixels.y, pixels.z)), reach = radii.x * ratio;
  float ink = clamp(reach + .5 - nearest, 0., min(1., 2. * reach));
  if (isFilled == 0. && nearest > max(reach, .6)) discard;
  paint(mix(lookUp() * vec4(vec3(light), 1), edgeColor / 255., isFilled == 0. ? 1. : ink));
}`;

// Kinds: 0 is a segment, 1 a dot in the field's colour, 2 a dot on a point of a cell.
const STROKE_VERTEX = `${VERTEX}
out vec2 offset;
flat out float isInk;
void main() {
  int corner = gl_VertexID % 6;
  vec2 side = vec2(corner == 2 || corner > 3, corner == 1 || corner == 2 || corner == 4) * 2. - 1.;
  vec3 a = onScreen(first), b = onScreen(second);
  vec2 along = normalize(b.xy - a.xy + vec2(1e-6, 0));
  float radius = kind == 0. ? radii.y : radii.z;
  vec2 reach = side.x * along * (kind == 0. ? .5 : 1.) + side.y * vec2(-along.y, along.x);
  gl_Position = clipped((side.x < 0. ? a : b) + radius * vec3(reach, 2));
  offset = kind == 0. ? vec2(0) : side;
  isInk = float(kind == 2.);
  shade = place;
}`;

const STROKE_FRAGMENT = `${FRAGMENT}
in vec2 offset;
flat in float isInk;
void main() {
  if (dot(offset, offset) > 1.) discard;
  paint(isInk > 0. ? dotColor / 255. : lookUp());
}`;

/** The vertex and fragment shaders for faces, and those for strokes. */
export const SHADERS: string[][] = [[FACE_VERTEX, FACE_FRAGMENT], [STROKE_VERTEX, STROKE_FRAGMENT]];
