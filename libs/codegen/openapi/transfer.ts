import { relationsOf, type Model, type RelationField } from '#schema';
import type { JsonSchema } from '#values';
import { arrayOf, objectOf, oneName } from '../json-schema/keywords.ts';
import type { ApiDefinitions } from './api-definitions.ts';
import { commonParameters, commonResponses } from './common.ts';
import { jsonResponse, queryParameter, type OpenApiObject, type Operation, type Section } from './operation.ts';
import { filterParameters, readableFields } from './parameters.ts';

const STRING = { type: 'string' };
const FLAG = { type: 'boolean' };
const COUNT = { type: 'integer', minimum: 0 };
const FILE = { schema: { type: 'string', format: 'binary' } };

const IMPORT_PARAMETERS: Readonly<Record<string, readonly [JsonSchema, string]>> = {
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

const EXPORT_TYPES = {
  csv: 'text/csv',
  jsonl: 'application/x-ndjson',
  xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
  parquet: 'application/vnd.apache.parquet',
};

export const IMPORT_TAG = 'Folder import';

export function importSection(definitions: ApiDefinitions): Section {
  const summary = 'Import a zip of files that are named for their models, in one transaction';
  return { tag: IMPORT_TAG, operations: [importOperation(definitions, '/import', 'importFiles', summary)] };
}

/** For the model's records, and for the pairs of each of its implicit many-to-many relations. */
export function transferOperations(definitions: ApiDefinitions, model: Model): Operation[] {
  const joins = relationsOf(model).filter(({ link }) => link.kind === 'join');
  return [undefined, ...joins].flatMap((relation) => {
    const path = relation ? `${model.route}/${relation.name}` : model.route;
    const id = relation ? `${model.name}.${relation.name}` : model.name;
    const what = relation ? `the pairs of ${id}` : `${id} records`;
    const extra = commonParameters(!relation && 'onConflict');
    return [
      importOperation(definitions, `/import/${path}`, `${id}.import`, `Import ${what} from a file`, extra),
      {
        method: 'get',
        path: `/export/${path}`,
        operationId: `${id}.export`,
        summary: `Export ${what} as a file`,
        parameters: exportParameters(definitions, model, relation),
        responses: {
          200: {
            description: 'The file.',
            content: Object.fromEntries(Object.values(EXPORT_TYPES).map((type) => [type, FILE])),
          },
          ...commonResponses(400),
        },
      },
    ];
  });
}

function importOperation(
  definitions: ApiDefinitions,
  path: string,
  operationId: string,
  summary: string,
  extra: readonly OpenApiObject[] = [],
): Operation {
  const own = Object.entries(IMPORT_PARAMETERS).map(([name, [schema, description]]) =>
    // A header may hold a comma, so a list is the parameter repeated.
    definitions.parameters.refer(`import-${name}`, () => ({
      ...queryParameter(name, schema, description),
      explode: undefined,
    })),
  );
  return {
    method: 'post',
    path,
    operationId,
    summary,
    parameters: [...extra, ...own, ...commonParameters('idempotencyKey')],
    requestBody: { required: true, content: { 'application/octet-stream': FILE } },
    responses: {
      200: jsonResponse(
        'How many rows were imported.',
        definitions.refer('Terrace.Imported', () => IMPORTED),
      ),
      ...commonResponses(400, 403, 409, 422),
    },
  };
}

function exportParameters(
  definitions: ApiDefinitions,
  model: Model,
  relation: RelationField | undefined,
): OpenApiObject[] {
  const shared = (name: string, schema: JsonSchema, description: string): OpenApiObject =>
    definitions.parameters.refer(`export-${name}`, () => queryParameter(name, schema, description));
  const names = readableFields(model).map(({ name }) => name);
  return [
    shared(
      'format',
      { ...oneName(Object.keys(EXPORT_TYPES)), default: 'csv' },
      'A field of this name is filtered on as `format__eq`.',
    ),
    shared('bom', FLAG, 'Start CSV with a byte-order mark, by which Excel knows UTF-8.'),
    shared('limit', COUNT, 'All rows unless given.'),
    ...filterParameters(definitions, model),
    ...commonParameters('sort', 'offset', model.softDelete !== undefined && 'trash'),
    ...(relation ? [] : [queryParameter('fields', arrayOf(oneName(names)), 'The columns, in order.')]),
  ];
}
