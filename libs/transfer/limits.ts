import type { Limit } from '#problem';

export const IMPORT_BYTES: Limit = {
  name: 'importBytes',
  max: 2 ** 30,
  unit: 'bytes in an imported file',
  code: 'too_large',
};

export const EXPANDED_BYTES: Limit = {
  name: 'expandedBytes',
  max: 2 ** 31,
  unit: 'bytes that a compressed file expands to',
  code: 'too_large',
};

/** Tables shrink by ten or twenty times, and a zip bomb by a thousand. A small file may have any ratio. */
export const EXPANSION: Limit = {
  name: 'expansion',
  max: 250,
  unit: 'times its size that a zip expands to',
  code: 'too_large',
};
export const EXPANSION_FROM_BYTES = 32 * 2 ** 20;

export const PREVIEW_ROWS = 20;
export const PREVIEW_CELL_LENGTH = 200;

export const ZIP_ENTRIES: Limit = { name: 'zipEntries', max: 2000, unit: 'files in a zip' };
export const COLUMNS: Limit = { name: 'columns', max: 2000, unit: 'columns in a file' };
export const ROW_LENGTH: Limit = {
  name: 'rowLength',
  max: 32 * 2 ** 20,
  unit: 'characters in one row',
  code: 'too_large',
};

/** The one part of a workbook that is held in memory. */
export const SHARED_STRINGS: Limit = {
  name: 'sharedStrings',
  max: 128 * 2 ** 20,
  unit: "bytes in a workbook's distinct texts",
  code: 'too_large',
};
export const WORKBOOK_PART: Limit = {
  name: 'workbookPart',
  max: 16 * 2 ** 20,
  unit: "bytes in a workbook's styles or its list of sheets",
  code: 'too_large',
};
export const XML_DEPTH: Limit = { name: 'workbookDepth', max: 32, unit: 'levels of XML in a workbook' };

/** Parquet is decoded a row group at a time. */
export const ROW_GROUP_BYTES: Limit = {
  name: 'rowGroupBytes',
  max: 512 * 2 ** 20,
  unit: 'bytes of memory for a row group of a Parquet file',
  code: 'too_large',
};
export const ROW_GROUP_TIME: Limit = { name: 'rowGroupTime', max: 60_000, unit: 'milliseconds to decode a row group' };

export const SHEET_ROWS: Limit = { name: 'sheetRows', max: 1_048_575, unit: 'rows under the header of an xlsx sheet' };

/** The header is looked for among this many rows that are not empty, in this many characters. */
export const HEAD = { rows: 60, characters: 256 * 1024 };

/**
 * A name is compared loosely only up to this length, and this growth when its characters are decomposed. One ligature
 * is eighteen letters, and loosening a cell of megabytes would hold up the process for a minute.
 */
export const LOOSE_NAME = { characters: 400, growth: 4 };

/** Readers hand rows on in pieces of about this many characters, and other requests are served between them. */
export const PIECE_CHARACTERS = 64 * 1024;

/** An exported row group ends at whichever comes first. */
export const ROW_GROUP = { rows: 10_000, characters: 8 * 2 ** 20 };
