import { assertEquals } from "@std/assert";
import { groupComponents } from "../../../../lib/io/formats/blocks/components.ts";

const grouped = (names: string, dimension = 3): string =>
  groupComponents(names.split(" "), dimension).map(({ name, parts }) => `${name}=${parts}`).join(
    " ",
  );

Deno.test("components become vectors and tensors, however their names end", () => {
  assertEquals(grouped("u disp_y disp_x disp_z"), "u=0 disp=2,1,3");
  assertEquals(grouped("DISPLX DISPLY VelocityX VelocityY", 2), "DISPL=0,1,-1 Velocity=2,3,-1");
  assertEquals(grouped("SIGXX SIGYY SIGZZ SIGZX SIGXY SIGYZ"), "SIG=0,1,2,4,5,3");
  assertEquals(grouped("FXX FXY FXZ FYX FYY FYZ FZX FZY FZZ"), "F=0,1,2,3,4,5,6,7,8");
  assertEquals(grouped("s_xx s_yy s_zz s_xy", 2), "s=0,1,2,3,-1,-1");
});

Deno.test("what is not a whole vector or tensor stays apart", () => {
  for (const names of ["s_xx s_xy s_xz", "SXX SXY SYY", "x y z", "flux v_x", "v v_x v_y"]) {
    assertEquals(grouped(names), names.split(" ").map((name, i) => `${name}=${i}`).join(" "));
  }
  assertEquals(grouped("a a a_2"), "a=0 a_3=1 a_2=2");
});
