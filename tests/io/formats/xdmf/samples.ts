/** XDMF files of our own making. */

export const item = (dimensions: string | number, values: string, more = ""): string =>
  `<DataItem Dimensions="${dimensions}" ${more}>${values}</DataItem>`;

export const xdmf = (body: string, entities = ""): string =>
  `<?xml version="1.0"?>\n<!DOCTYPE Xdmf SYSTEM "Xdmf.dtd" [${entities}]>
<Xdmf xmlns:xi="http://www.w3.org/2001/XInclude" Version="2.0"><Domain>\n${body}\n</Domain></Xdmf>`;

export const attribute = (name: string, content: string, more = ""): string =>
  `<Attribute Name="${name}" ${more}>${content}</Attribute>`;

export const POINTS = `<Geometry GeometryType="XY">${item("4 2", "0 0 1 0 1 1 0 1")}</Geometry>`;
export const TRIANGLES = `<Topology Type="Triangle" BaseOffset="1">${
  item("2 3", "1 2 3 1 3 4.0")
}</Topology>`;

const SHARED =
  `<xi:include xpointer="xpointer(//Grid[@Name='mesh']/*[self::Topology or self::Geometry])"/>`;
const step = (time: number, name: string): string =>
  `<Grid Name="${name}_${time}">${SHARED}<Time Value="${time}"/>${
    attribute(name, item(4, `${time} 0 0 0`))
  }</Grid>`;

/** As FEniCS writes: the mesh once, and a temporal collection for each function. */
export const FUNCTIONS = xdmf(`<Grid Name="mesh">${TRIANGLES}${POINTS}</Grid>
  <Grid Name="u" GridType="Collection" CollectionType="Temporal">${step(1, "u")}${step(2, "u")}${
  step(3, "u")
}</Grid>
  <Grid Name="p" GridType="Collection" CollectionType="Temporal">${step(1, "p")}${
  step(3, "p")
}</Grid>`);

/** Every kind of item, a mixed topology with a polyhedron, and sets. */
export const ITEMS = xdmf(
  `
  ${item("2 4", "1 2 3 4 5 6 7 8", 'Name="table" NumberType="Int"')}
  <Grid Name="all"><Topology TopologyType="Mixed" NumberOfElements="4">
    ${item(31, "1 1 3  2 2 0 1  3 4 0 1 2 3  16 4 3 0 2 1 3 0 1 3 3 1 2 3 3 2 0 3")}
  </Topology>
  <Geometry Type="X_Y_Z">${item("&count;", "0 1 0 0")}${item("&count;", "0 0 1 0")}${
    item(4, "0 0 0 1")
  }</Geometry>
  ${attribute("row", item(4, item("3 2", "1 0 1 1 1 4") + "&table;", 'ItemType="HyperSlab"'))}
  ${
    attribute(
      "picked",
      item(4, item("4 2", "1 3 0 0 1 0 0 2") + "&table;", 'ItemType="Coordinates"'),
      'Center="Cell"',
    )
  }
  ${
    attribute(
      "joined",
      item("4 2", item(4, "1 4 9 16"), 'ItemType="Function" Function="JOIN(SQRT($0), 1 - 2 * $0)"'),
    )
  }
  ${attribute("stress", item("4 6", "1 2 3 4 5 6 ".repeat(4)), 'AttributeType="Tensor6"')}
  ${attribute("flux", item(1, "0"), 'Center="Face"')}
  <Set Name="tip" SetType="Node">${item(1, "3")}</Set>
  <Set Name="ends" SetType="Cell">${item(2, "3 0")}${
    attribute("mark", item(2, "30 0"), 'Center="Cell"')
  }</Set>
  </Grid>`,
  `<!ENTITY two "4"> <!ENTITY count "&two;">
   <!ENTITY table '<DataItem Reference="XML">/Xdmf/Domain/DataItem[@Name="table"]</DataItem>'>`,
);

const origin = (x: number) =>
  `<Geometry Type="ORIGIN_DXDYDZ">${item(3, `30 20 ${x}`)}${item(3, "3 2 1")}</Geometry>`;

/** Two structured blocks in each of two steps. */
export const GRIDS = xdmf(`<Grid Name="run" GridType="Collection" CollectionType="Temporal">
  <Time TimeType="HyperSlab">${item(3, "5 0.5 2")}</Time>
  ${
  [10, 11].map((x) =>
    `<Grid GridType="Collection">
    <Grid Name="even"><Topology Type="3DCoRectMesh" Dimensions="2 3 4"/>${origin(x)}</Grid>
    <Grid Name="uneven"><Topology Type="2DRectMesh" Dimensions="2 3"/>
      <Geometry Type="VXVY">${item(3, "0 1 5")}${item(2, "0 2")}</Geometry></Grid>
  </Grid>`
  ).join("")
}</Grid>`);
