"""Has VTK write the files in fixtures/, and records what they hold in fixtures/expected.json."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import vtk
from vtk.util.numpy_support import numpy_to_vtk
from vtk_contents import contents

FOLDER = Path(__file__).parent / "fixtures"
CUBE_FACES = [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]]
STRUCTURED = {"image": "vti", "turned": "vti", "rectilinear": "vtr", "curvilinear": "vts"}

# Name: data mode, base64 if appended, zlib block size (0 for none), 64-bit header, big-endian.
# Blocks of 96 bytes are filled exactly by the points.
XML_ENCODINGS = {
    "ascii": (0, False, 0, False, False),
    "base64": (1, False, 0, False, False),
    "base64_zlib_64_big": (1, False, 96, True, True),
    "raw_big": (2, False, 0, False, True),
    "raw_zlib_64": (2, False, 96, True, False),
    "appended_base64_64": (2, True, 0, True, False),
    "appended_base64_zlib": (2, True, 32768, False, False),
}


def add_fields(data: Any, count: int) -> None:
    """One field of every type, holding the extremes of the integer types."""
    for kind in ["int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "uint64"]:
        limits = np.iinfo(kind)
        values = np.array([limits.min, limits.max, *range(count - 2)], kind)
        array = numpy_to_vtk(values, deep=True)
        array.SetName(kind)
        data.AddArray(array)
    vectors = numpy_to_vtk(np.arange(3.0 * count).reshape(-1, 3) / 8 - 1, deep=True)
    vectors.SetName("wind speed (m/s)")
    vectors.SetComponentName(2, "up")
    vectors.GetRange(-1)  # Caches a range, which is written as metadata.
    getattr(data, "SetVectors", data.AddArray)(vectors)
    scalars = numpy_to_vtk(np.arange(count, dtype="float32") / 10, deep=True)
    scalars.SetName("température")
    getattr(data, "SetScalars", data.AddArray)(scalars)
    strings = vtk.vtkStringArray()
    strings.SetName("label")
    for index in range(count):
        strings.InsertNextValue(["50% stål", "", "long " * 14][index % 3])
    data.AddArray(strings)


def start(mesh: Any) -> Any:
    """Gives the mesh the corners of a box."""
    points = vtk.vtkPoints()
    for z in (0, 0.3):
        for x, y in [(0, 0), (1.5, 0), (1.5, -2), (0, -2)]:
            points.InsertNextPoint(x, y, z)
    mesh.SetPoints(points)
    bits = vtk.vtkBitArray()
    bits.SetName("flag")
    for index in range(8):
        bits.InsertNextValue(index % 3 == 0)
    mesh.GetPointData().AddArray(bits)
    return mesh


def grid() -> Any:
    mesh = start(vtk.vtkUnstructuredGrid())
    mesh.InsertNextCell(vtk.VTK_TETRA, 4, [0, 3, 1, 4])
    stream = vtk.vtkIdList()
    for value in [6] + [value for face in CUBE_FACES for value in [4, *face]]:
        stream.InsertNextId(value)
    mesh.InsertNextCell(vtk.VTK_POLYHEDRON, stream)
    mesh.InsertNextCell(vtk.VTK_WEDGE, 6, [0, 3, 1, 4, 7, 5])
    mesh.InsertNextCell(vtk.VTK_POLYGON, 5, [0, 1, 2, 6, 4])
    add_fields(mesh.GetCellData(), 4)
    return mesh


def surface() -> Any:
    mesh = start(vtk.vtkPolyData())
    mesh.AllocateEstimate(8, 5)
    for kind, size in [(1, 1), (2, 2), (3, 2), (4, 3), (5, 3), (9, 4), (7, 5), (6, 6)]:
        mesh.InsertNextCell(kind, size, list(range(8 - size, 8)))
    add_fields(mesh.GetCellData(), 8)
    return mesh


def structured(kind: str) -> Any:
    """A grid of 4 x 3 x 2 points whose indices do not start at zero."""
    kinds = {"rectilinear": vtk.vtkRectilinearGrid, "curvilinear": vtk.vtkStructuredGrid}
    data = kinds.get(kind, vtk.vtkImageData)()
    data.SetExtent(1, 4, -1, 1, 0, 1)
    if kind == "rectilinear":
        for name, values in [("X", [0, 1, 3, 7]), ("Y", [-2, 0, 0.5]), ("Z", [4, 5])]:
            getattr(data, f"Set{name}Coordinates")(numpy_to_vtk(np.array(values, float), deep=True))
    elif kind == "curvilinear":
        z, y, x = np.indices((2, 3, 4)).reshape(3, -1)
        data.SetPoints(vtk.vtkPoints())
        data.GetPoints().SetData(numpy_to_vtk(np.column_stack([x + y * y / 4, y, z]), deep=True))
    else:
        data.SetOrigin(10, 20, 30)
        data.SetSpacing(0.5, 2, 0.25)
    if kind == "turned":
        data.SetDirectionMatrix(0, -1, 0, 1, 0, 0, 0, 0, 1)
    for fields, count in [(data.GetPointData(), 24), (data.GetCellData(), 6)]:
        ids = numpy_to_vtk(np.arange(count, dtype="int16"), deep=True)
        ids.SetName("id")
        fields.AddArray(ids)
    add_fields(data.GetFieldData(), 3)
    return data


def write_pieces() -> None:
    """An image in four pieces, in one file and in a file each, and the same image whole."""
    source = vtk.vtkRTAnalyticSource()
    source.SetWholeExtent(-2, 2, -1, 2, 0, 2)
    (FOLDER / "pieces").mkdir(exist_ok=True)
    for name, count in [("whole.vti", 1), ("joined.vti", 4), ("apart.pvti", 4)]:
        writer = vtk.vtkXMLPImageDataWriter() if "pvti" in name else vtk.vtkXMLImageDataWriter()
        writer.SetInputConnection(source.GetOutputPort())
        writer.SetNumberOfPieces(count)
        if "pvti" in name:
            writer.SetEndPiece(count - 1)
            writer.SetUseSubdirectory(True)
        writer.SetFileName(str(FOLDER / "pieces" / name))
        writer.Write()


def write_xml(writer: Any, mesh: Any, name: str, encoding: str) -> None:
    mode, base64, block_size, wide, big_endian = XML_ENCODINGS[encoding]
    writer.SetDataMode(mode)
    writer.SetEncodeAppendedData(base64)
    writer.SetCompressorType(1 if block_size else 0)
    writer.SetBlockSize(block_size or 32768)
    writer.SetHeaderType(64 if wide else 32)
    writer.SetByteOrder(0 if big_endian else 1)
    write(writer, mesh, name)


def write(writer: Any, mesh: Any, name: str) -> None:
    writer.SetInputData(mesh)
    writer.SetFileName(str(FOLDER / name))
    writer.Write()


def main() -> None:
    for encoding in XML_ENCODINGS:
        write_xml(vtk.vtkXMLUnstructuredGridWriter(), grid(), f"grid_{encoding}.vtu", encoding)
    for encoding in ["ascii", "raw_zlib_64"]:
        write_xml(vtk.vtkXMLPolyDataWriter(), surface(), f"surface_{encoding}.vtp", encoding)
    for name, mesh, make_writer in [
        ("grid", grid(), vtk.vtkUnstructuredGridWriter),
        ("surface", surface(), vtk.vtkPolyDataWriter),
    ]:
        for version in (42, 51):
            for file_type, encoding in [(1, "ascii"), (2, "binary")]:
                writer = make_writer()
                writer.SetFileVersion(version)
                writer.SetFileType(file_type)
                write(writer, mesh, f"{name}_{version}_{encoding}.vtk")
    for name, compressor in [("lz4", 2), ("lzma", 3)]:
        writer = vtk.vtkXMLUnstructuredGridWriter()
        writer.SetCompressorType(compressor)
        writer.SetBlockSize(96)
        write(writer, grid(), f"grid_{name}.vtu")
    expected = {"grid": contents(grid()), "surface": contents(surface())}
    for kind, extension in STRUCTURED.items():
        data = structured(kind)
        expected[kind] = contents(data)
        for encoding in ["ascii", "raw_zlib_64"]:
            write_xml(vtk.vtkXMLDataSetWriter(), data, f"{kind}_{encoding}.{extension}", encoding)
        if kind == "turned":
            continue
        for file_type, encoding in [(1, "ascii"), (2, "binary")]:
            writer = vtk.vtkDataSetWriter()
            writer.SetFileType(file_type)
            write(writer, data, f"{kind}_{encoding}.vtk")
    write_pieces()
    (FOLDER / "expected.json").write_text(json.dumps(expected) + "\n")


if __name__ == "__main__":
    main()
