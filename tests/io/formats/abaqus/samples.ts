import { CUBE } from "../decks/support.ts";

export const ASSEMBLY = `*Heading
 Two bricks, and a tie
** A comment
*Part, name="A brick"
*Node, nset=all
${CUBE.map((point, k) => `${10 * k + 10}, ${point.join("., ")}`).join("\n")}
*Element, type=C3D8R,
 elset=Body
7, 10, 20, 30, 40,
** between the lines
   50, 60, 70, 80
*Nset, nset=Base, generate
10, 40, 5
*End Part
*Assembly, name=Assembly
*Instance, name=Left, part="a BRICK"
*End Instance
*Instance, name=Right, part="A brick"
 2., 0., 0.
 2., 0., 0., 2., 0., 1., 90.
*End Instance
*Element, type=CONN3D2
1, Left.20, Right.10
*Elset, elset=Both
Left.body, right.7,
*Nset, nset=Both, instance=Right
80
*Surface, name=Top
Right.Body, S2
*End Assembly
`;

export const GENERATED = `*NODE
1, 1.
3, 0., 1.
21, 2.
23, 0., 2.
*NGEN, LINE=C, NSET=IN
1, 3, 1, , 0., 0., 0.
*NGEN, NSET=OUT
21, 23
*NFILL
IN, OUT, 2, 10
*ELEMENT, TYPE=CPS4
1, 1, 11, 12, 2
*ELGEN, ELSET=ALL
1, 2, 10, 1, 2, 1, 10
`;
