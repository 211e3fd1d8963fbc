// The state of one ray, and its slab tests.
import { FROM, HIGH, RADIUS, ROUNDING, STACK_BYTES, TO } from "../../box_tree_memory.ts";
import { cornerAt, frameScale, get, nodes, pushSlot, rootBound, toFrame } from "./memory.ts";

/** 2^-19: boxes grow by more than single precision can lose on a ray that starts at the root. */
const PADDING = 1.9073486328125e-6;
/** Stands in for a direction's zero, whose reciprocal would make NaNs. */
const LEAST_SLOPE: f32 = 1e-18;
/** At the bottom of every stack lies the slot after the root, which is a leaf without cells. */
export const END = 4;

/**
 * A segment on its way through the tree, in single precision. Lengths along it are measured on its
 * main axis, from where it enters the root. Boxes are padded by moving the origin: forward for the
 * planes that it enters by, and back for those that it leaves by.
 */
@unmanaged
export class Ray {
  nearOrigin: v128;
  farOrigin: v128;
  inverse: v128;
  /** All bits set in the lanes of the axes that it runs down. */
  signs: v128;
  /** Per axis: 16 if it runs down, which leads from a node's lower bounds to its upper ones. */
  x: usize;
  y: usize;
  z: usize;
  top: usize;
  /** The node of the slot on top, if that is an inner one. */
  node: usize;
  /** Nothing farther than this matters. */
  limit: f32;
  row: usize;
  axis: i32;
  /** The leaf list of its main direction. */
  list: i32;
  /** Which of the next records of that list have boxes that it meets. */
  candidates: i32;
  /** From a length to the segment's parameter: t = skipped + length / speed. */
  skipped: f64;
  speed: f64;
  pad: f64;
  /** How far rounding may have moved its best hit. */
  slack: f64;

  /** Takes up the segment of a row. False if it is void or ends before the root. */
  start(row: usize): bool {
    const scale = frameScale();
    const px = toFrame(0, get(row, FROM)), dx = (get(row, TO) - get(row, FROM)) * scale;
    const py = toFrame(1, get(row, FROM + 1)), dy = (get(row, TO + 1) - get(row, FROM + 1)) * scale;
    const pz = toFrame(2, get(row, FROM + 2)), dz = (get(row, TO + 2) - get(row, FROM + 2)) * scale;
    const range = abs(px) + abs(py) + abs(pz), radius = get(row, RADIUS) * scale;
    if (!(range + abs(dx) + abs(dy) + abs(dz) < Infinity)) return false;
    const pad = PADDING * (1 + radius) + radius + ROUNDING * range;

    const isY = <i32> (abs(dy) > abs(dx));
    const isZ = <i32> (abs(dz) > abs(dx)) & <i32> (abs(dz) > abs(dy));
    const axis = select(2, isY, isZ), from = get(row, FROM + axis);
    const step = (get(row, TO + axis) - from) * scale, along = step == 0 ? 1 : step;
    const isBackward = <i32> (along < 0), speed = abs(along);
    const entry = rootBound(2 * axis + isBackward) - copysign(pad, along);
    const skipped = max(0, (entry - toFrame(axis, from)) / along);
    if (!(skipped <= 1)) return false;

    const origin = vectorOf(px + skipped * dx, py + skipped * dy, pz + skipped * dz);
    const direction = vectorOf(dx / speed, dy / speed, dz / speed);
    const slopes = f32x4.pmax(f32x4.abs(direction), f32x4.splat(LEAST_SLOPE));
    const signs = f32x4.lt(direction, f32x4.splat(0)), down = i32x4.bitmask(signs);
    const signBits = v128.and(signs, i32x4.splat(1 << 31));
    const lead = v128.or(vectorOf(pad, pad, pad), signBits);
    this.nearOrigin = f32x4.add(origin, lead);
    this.farOrigin = f32x4.sub(origin, lead);
    this.inverse = v128.or(f32x4.div(f32x4.splat(1), slopes), signBits);
    this.signs = signs;
    this.x = (down & 1) << 4;
    this.y = (down & 2) << 3;
    this.z = (down & 4) << 2;
    this.row = row;
    this.axis = axis;
    this.list = axis + 3 * isBackward;
    this.skipped = skipped;
    this.speed = speed;
    this.pad = pad;
    this.slack = 0;
    this.limit = <f32> ((1 - skipped) * speed + pad);
    this.top = pushSlot(pushSlot(this.bottom(), nodes + END), nodes);
    return true;
  }

  bottom(): usize {
    return changetype<usize>(this) - 2 * STACK_BYTES;
  }

  /** The slot on top of the stack. */
  peek(): usize {
    return load<usize>(this.top - 4, STACK_BYTES);
  }

  /** Gives up everything past the parameter `t`, on the stack too. */
  clipAt(t: f64): void {
    const limit = <f32> ((t - this.skipped) * this.speed + this.pad);
    if (!(limit < this.limit)) return;
    let kept = this.bottom() + 4;
    for (let at = kept, top = this.top; at < top; at += 4) {
      const nearness = load<f32>(at);
      store<f32>(kept, nearness);
      store<usize>(kept, load<usize>(at, STACK_BYTES), STACK_BYTES);
      kept += 4 * <usize> (nearness <= limit);
    }
    this.limit = limit;
    this.top = kept;
  }

  /** Where it enters the three slabs of a record's box. */
  entries(record: usize): v128 {
    const planes = v128.bitselect(cornerAt(record + HIGH), cornerAt(record), this.signs);
    return f32x4.mul(f32x4.sub(planes, this.nearOrigin), this.inverse);
  }

  intersectsBox(record: usize): bool {
    const planes = v128.bitselect(cornerAt(record), cornerAt(record + HIGH), this.signs);
    const exits = f32x4.mul(f32x4.sub(planes, this.farOrigin), this.inverse);
    // The fourth lanes, 0 and the limit, stand for its two ends.
    let near = this.entries(record);
    near = f32x4.pmax(near, v128.shuffle<f32>(near, near, 2, 3, 0, 1));
    near = f32x4.pmax(near, v128.shuffle<f32>(near, near, 1, 0, 3, 2));
    return i32x4.bitmask(f32x4.gt(near, f32x4.replace_lane(exits, 3, this.limit))) == 0;
  }
}

function vectorOf(x: f64, y: f64, z: f64): v128 {
  return f32x4(<f32> x, <f32> y, <f32> z, 0);
}
