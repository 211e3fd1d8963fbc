/**
 * What derives from geometry is cached on the geometry, not on the data set: data sets that differ
 * only in their fields share one geometry object, and so share all of this.
 */

/** `derive`, run once for each geometry. Later calls ignore their further arguments. */
export function perGeometry<Geometry extends object, Rest extends unknown[], Value>(
  derive: (geometry: Geometry, ...rest: Rest) => Value,
): (geometry: Geometry, ...rest: Rest) => Value {
  const cache = new WeakMap<Geometry, Value>();
  return (geometry, ...rest) => {
    if (!cache.has(geometry)) cache.set(geometry, derive(geometry, ...rest));
    return cache.get(geometry)!;
  };
}

/** As `perGeometry`, for a value far larger than its geometry: kept only while something holds it. */
export function whileInUse<Geometry extends object, Value extends object>(
  derive: (geometry: Geometry) => Value,
): (geometry: Geometry) => Value {
  const cache = new WeakMap<Geometry, WeakRef<Value>>();
  return (geometry) => {
    const value = cache.get(geometry)?.deref() ?? derive(geometry);
    cache.set(geometry, new WeakRef(value));
    return value;
  };
}
