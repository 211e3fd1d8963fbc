export const TEXT = `# A tetrahedron and a face
MeshVersionFormatted 2
Dimension
3
Vertices 4
0 0 0 1
1 0 0 2 # a corner
0 1 0 3
0 0 1 4
Corners 1 2
Triangles 1
1 3 2 5
Tetrahedra
1
1 2 3 4 7
End
`;

/** The same mesh in binary. */
export function binary(version: number, isLittle: boolean): Uint8Array {
  const view = new DataView(new ArrayBuffer(512));
  let at = 0;
  const whole = (value: number, isLong = false): void => {
    if (isLong) view.setBigInt64(at, BigInt(value), isLittle);
    else view.setInt32(at, value, isLittle);
    at += isLong ? 8 : 4;
  };
  const integers = (...values: number[]) => values.forEach((value) => whole(value, version > 3));
  const real = (value: number): void => {
    view[version > 1 ? "setFloat64" : "setFloat32"](at, value, isLittle);
    at += version > 1 ? 8 : 4;
  };
  const keyword = (code: number, write: () => void): void => {
    whole(code);
    const link = at;
    whole(0, version > 2);
    write();
    const next = at;
    at = link;
    whole(next, version > 2);
    at = next;
  };
  whole(1);
  whole(version);
  keyword(3, () => whole(3));
  keyword(4, () => {
    integers(4);
    for (let point = 0; point < 4; point++) {
      for (let axis = 1; axis <= 3; axis++) real(+(axis === point));
      integers(point + 1);
    }
  });
  keyword(13, () => integers(1, 2));
  keyword(6, () => integers(1, 1, 3, 2, 5));
  keyword(8, () => integers(1, 1, 2, 3, 4, 7));
  whole(54);
  return new Uint8Array(view.buffer, 0, at);
}
