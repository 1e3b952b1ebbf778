import type { JsonSchema } from '#values';
import { arrayOf, objectOf, oneName } from '../json-schema/keywords.ts';
import { commonParameters, commonResponses, SPREAD } from './common.ts';
import {
  jsonResponse,
  pathParameter,
  queryParameter,
  type OpenApiObject,
  type Operation,
  type Section,
} from './operation.ts';

const STRING = { type: 'string' };
const FLAG = { type: 'boolean' };
const COUNT = { type: 'integer', minimum: 0 };
const FILE = { schema: { type: 'string', format: 'binary' } };

const IMPORT_PARAMETERS: Readonly<Record<string, readonly [JsonSchema, string]>> = {
  preview: [FLAG, 'Write nothing, and answer with the columns of one file and its first rows.'],
  dryRun: [FLAG, 'Check every row against the database, and write nothing.'],
  skipBadRows: [FLAG, 'Import the good rows, and list the others. Without it, one bad row refuses all.'],
  upsert: [FLAG, 'Update the records that have the key of a row.'],
  progress: [FLAG, 'Answer in lines of JSON: `{progress}` twice a second, then `{result}` or `{error}`.'],
  format: [oneName(['csv', 'tsv', 'json', 'jsonl', 'xlsx', 'parquet']), 'Told from the content unless given.'],
  encoding: [STRING, 'Such as `windows-1250`. UTF-8, UTF-16 and Windows-1252 are told apart without it.'],
  delimiter: [STRING, 'One character, or `comma`, `semicolon`, `tab` or `pipe`.'],
  sheet: [STRING, 'The sheet of a workbook.'],
  headerRow: [COUNT, 'The row that has the names of the columns.'],
  lastRow: [COUNT, 'Read no further than this row.'],
  emptyRows: [oneName(['skip', 'keep']), 'Whether a row of empty cells is left out, or is a record of nulls.'],
  dateOrder: [oneName(['dmy', 'mdy', 'ymd']), 'For dates such as 03/04/2025.'],
  yearsFrom: [COUNT, 'The first of the hundred years that two digits stand for.'],
  timeZone: [STRING, 'Of times that have no offset. UTC unless given.'],
  decimal: [oneName(['point', 'comma']), 'For numbers such as 1,234.'],
  null: [arrayOf(STRING), 'Texts that stand for an empty cell.'],
  ignore: [arrayOf(STRING), 'Headers of columns to leave out.'],
  map: [arrayOf(STRING), 'The field that a column is for, as `header:field`.'],
};

const COUNTS = { imported: COUNT, created: COUNT, updated: COUNT, skipped: COUNT };
const ROW_ERROR = objectOf({ file: STRING, row: COUNT, column: COUNT, field: STRING, code: STRING, message: STRING }, [
  'message',
]);
const IMPORTED = objectOf(
  {
    ...COUNTS,
    dryRun: FLAG,
    errors: arrayOf(ROW_ERROR),
    files: arrayOf(objectOf({ file: STRING, model: STRING, ...COUNTS }, ['file', 'model', 'imported'])),
    notes: arrayOf(STRING),
  },
  ['imported'],
);

const TEXT_OR_NULL = { type: ['string', 'null'] };
const PREVIEW = objectOf(
  {
    columns: arrayOf(objectOf({ header: STRING, field: TEXT_OR_NULL, ignored: FLAG }, ['header', 'field', 'ignored'])),
    rows: arrayOf(objectOf({ row: COUNT, cells: arrayOf(TEXT_OR_NULL) }, ['row', 'cells'])),
    notes: arrayOf(STRING),
  },
  ['columns', 'rows', 'notes'],
);
const LINK = objectOf({ url: STRING, expiresAt: { ...STRING, format: 'date-time' } }, ['url', 'expiresAt']);

const EXPORT_TYPES = {
  csv: 'text/csv',
  jsonl: 'application/x-ndjson',
  xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
  parquet: 'application/vnd.apache.parquet',
};

const MODEL = pathParameter('model', STRING, 'As in the paths under `/api`.');
const RELATION = pathParameter('relation', STRING, 'An implicit many-to-many relation of the model.');
const FIELDS = queryParameter('fields', arrayOf(STRING), 'The columns, in order.');

/** Described once and not for each model: a file has no schema, and the document of a large schema must stay small. */
export const TRANSFER_SECTION: Section = {
  tag: 'Import and export',
  operations: [
    importOperation('/import', 'importFiles', 'Import a zip of files that are named for their models', []),
    importOperation('/import/{model}', 'importRecords', 'Import records from a file', [
      MODEL,
      ...commonParameters('onConflict'),
    ]),
    importOperation('/import/{model}/{relation}', 'importPairs', 'Import the pairs of a relation', [MODEL, RELATION]),
    ...exportOperations('/export/{model}', 'exportRecords', 'Export records as a file', [MODEL, FIELDS]),
    ...exportOperations('/export/{model}/{relation}', 'exportPairs', 'Export the pairs of a relation', [
      MODEL,
      RELATION,
    ]),
  ],
};

function importOperation(path: string, operationId: string, summary: string, own: readonly OpenApiObject[]): Operation {
  // A header may hold a comma, so a list is the parameter repeated.
  const options = Object.entries(IMPORT_PARAMETERS).map(([name, [schema, description]]) => ({
    ...queryParameter(name, schema, description),
    explode: undefined,
  }));
  return {
    method: 'post',
    path,
    operationId,
    summary,
    parameters: [...own, ...options, ...commonParameters('idempotencyKey')],
    requestBody: { required: true, content: { 'application/octet-stream': FILE } },
    responses: {
      200: jsonResponse('How many rows were imported, or the preview.', { anyOf: [IMPORTED, PREVIEW] }),
      ...commonResponses(400, 403, 409, 422),
    },
  };
}

function exportOperations(
  path: string,
  operationId: string,
  summary: string,
  own: readonly OpenApiObject[],
): Operation[] {
  const filters = { type: 'object', examples: [{}], additionalProperties: true };
  const content = Object.fromEntries(Object.values(EXPORT_TYPES).map((type) => [type, FILE]));
  const download: Operation = {
    method: 'get',
    path,
    operationId,
    summary,
    parameters: [
      ...own,
      queryParameter('format', { ...oneName(Object.keys(EXPORT_TYPES)), default: 'csv' }),
      queryParameter('bom', FLAG, 'Start CSV with a byte-order mark, by which Excel knows UTF-8.'),
      { ...queryParameter('filter', filters, 'As in the list of the model.'), ...SPREAD },
      queryParameter('limit', COUNT, 'All rows unless given.'),
      ...commonParameters('where', 'search', 'sort', 'offset', 'trash'),
    ],
    responses: { 200: { description: 'The file.', content }, ...commonResponses(400) },
  };
  const link: Operation = {
    ...download,
    method: 'post',
    operationId: `${operationId}Link`,
    summary: `${summary}, by a link that needs no token`,
    responses: { 201: jsonResponse('The link.', LINK), ...commonResponses(400) },
  };
  return [download, link];
}
