// The kernel that builds and searches box trees.
export { attach } from "./memory.ts";
export { fit } from "./fit.ts";
export { grow } from "./split.ts";
export { castRays, countCrossings, visitAlong } from "./rays.ts";
export { findClosest } from "./closest.ts";
