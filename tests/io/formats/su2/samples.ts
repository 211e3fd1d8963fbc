const zone = (number: number, x: number): string =>
  `IZONE= ${number}
NDIME= 2
% The cells
NELEM= 2
9 0 1 2 3 0
5\t1\t4\t2
NPOIN= 5 5
${x} 0 0
${x + 1} 0 1
${x + 1} 1
${x} 1 % a corner
${x + 2} 0
NMARK= 1
MARKER_TAG= wall
MARKER_ELEMS= 1
3 1 4
`;

export const ZONES = `NZONE= 2\n${zone(1, 0)}${zone(2, 5)}FFD_NBOX= 1\nFFD_CORNER_POINTS= 1\n0 0\n`;
