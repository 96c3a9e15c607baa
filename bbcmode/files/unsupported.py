"""Recognises formats that bbcmode does not read, and tells the user how to convert them."""

import re
import zipfile

from bbcmode.core.errors import FileError
from bbcmode.files.data_file import DataFile

# Esri JSON and TopoJSON, which could otherwise be mistaken for GeoJSON.
OTHER_GEOGRAPHIC_JSON = rb'"geometryType"\s*:\s*"esri|"type"\s*:\s*"Topology"'
_AS_CSV = "Save it as CSV"
_AS_LAYER = "Convert it with: ogr2ogr out.gpkg FILE"
# For each format: a pattern for its first bytes, its name, and advice on converting it.
_FORMATS = (
    (rb"<stata_dta>|[f-s][\x01\x02]\x01\0", "a Stata file", f"{_AS_CSV}, with export delimited"),
    (rb"\$FL[23]", "an SPSS file", f"{_AS_CSV}, with File > Export"),
    (rb"\0{12}\xc2\xea\x81`|HEADER RECORD\*", "a SAS file", f"{_AS_CSV}, with PROC EXPORT"),
    (rb"RD[XA]\d\n|X\n\0\0\0", "an R data file", f"{_AS_CSV}, with write.csv"),
    (rb"\xd0\xcf\x11\xe0", "an old (.xls) or locked workbook", "Save it as .xlsx or CSV"),
    (rb"ARROW1|FEA1", "a Feather file", "Save it as Parquet or CSV"),
    (rb"\0\x01\0\0Standard ", "an Access database", "Export its table as CSV"),
    (
        rb"7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd|.{257}ustar",
        "an archive",
        "Unpack it, or use .zip or .gz",
    ),
    (
        rb"CDF[\x01\x02\x05]|\x89HDF|EHFA_",
        "NetCDF, HDF or Imagine",
        "Convert it with: gdal_translate FILE out.tif",
    ),
    (rb"%PDF-", "a PDF", "Save its table as CSV, or its map as PNG"),
    (rb"\s*\{.*?(" + OTHER_GEOGRAPHIC_JSON + rb")", "Esri JSON or TopoJSON", _AS_LAYER),
    (rb"north:.{1,40}south:", "a GRASS grid", "Convert it with: gdal_translate FILE out.tif"),
    (rb"fgb\x03", "FlatGeobuf", _AS_LAYER),
    (rb"(\xef\xbb\xbf)?\s*<(\?xml|kml|gml|osm)", "XML, such as KML or GML", _AS_LAYER),
    (
        rb"(\xef\xbb\xbf)?\s*<(?i:!doctype|html|table)",
        "a web page",
        "Download the data itself, as CSV",
    ),
    (rb'(\xef\xbb\xbf)?\s*\[?\s*\{\s*"', "JSON, but not GeoJSON", "Save it as GeoJSON or CSV"),
)
# Formats that are zip archives, each under the name of a member that identifies it.
_ZIPPED_FORMATS = {
    "content.xml": "an OpenDocument (.ods) file",
    "xl/workbook.bin": "a binary (.xlsb) workbook",
    "Index/Document.iwa": "a Numbers file",
}


def refuse_unsupported_format(file: DataFile) -> None:
    """Raise FileError, with advice, if the file is in a known format that we do not read."""
    for signature, name, advice in _FORMATS:
        if re.match(signature, file.head, re.DOTALL):
            raise FileError(f"{file.path} is {name}, which bbcmode does not read.\n{advice}.")
    if file.suffix in (".dbf", ".shx"):
        raise FileError(
            f"{file.path} is a dBase table or a shapefile's index. "
            "Give the .shp file instead, or save the table as CSV."
        )
    if file.head.startswith(b"PK\3\4"):
        with file.open() as stream:
            members = zipfile.ZipFile(stream).namelist()
        for member, name in _ZIPPED_FORMATS.items():
            if member in members:
                raise FileError(
                    f"{file.path} is {name}, which bbcmode does not read.\nSave it as .xlsx or CSV."
                )
