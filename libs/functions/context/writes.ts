import {
  Parameters,
  parseFilters,
  parseId,
  parseSelection,
  planCreate,
  planDelete,
  planLink,
  planPatch,
  planPatchMany,
  planRestore,
  planUpsert,
  relationAt,
  type Matching,
  type Named,
  type Projection,
  type Shown,
  type Unit,
  type Write,
  type Writer,
} from '#query';
import { modelNamed, type Model } from '#schema';
import { isJsonArray, memberOf, type Json, type JsonObject } from '#values';
import { queryOf, segmentOf } from './query-string.ts';
import { misuse } from './scope.ts';

type Writing = (unit: Unit) => Promise<string>;
type Plan = (writer: Writer, model: Model, options: JsonObject, input: JsonObject) => Writing;

/** What one use of a model's method asks for. */
interface Asked {
  readonly writer: Writer;
  readonly model: Model;
  readonly parameters: Parameters;
  readonly input: JsonObject;
}

export const WRITES = new Map<unknown, Plan>([
  method('create', (asked) => {
    const data = dataOf(asked);
    return as(planCreate(asked.writer, asked.model, data, projection(asked)), (shown) => records(shown, data));
  }),
  method('upsert', (asked) => {
    const data = dataOf(asked);
    const given = asked.parameters.takeNames('onConflict');
    const fields = given.length > 0 ? given : asked.model.key;
    const write = planUpsert(asked.writer, asked.model, fields, data, projection(asked));
    return as(write, ({ shown }) => records(shown, data));
  }),
  method('update', (asked) => as(planPatch(asked.writer, named(asked), dataOf(asked), projection(asked)), record)),
  method('updateMany', (asked) => as(planPatchMany(asked.writer, matching(asked), dataOf(asked)), String)),
  method('delete', (asked) => as(planDelete(asked.writer, named(asked), purges(asked)), () => 'null')),
  method('deleteMany', (asked) => {
    const purge = purges(asked);
    return as(planDelete(asked.writer, matching(asked), purge), String);
  }),
  method('restore', (asked) => as(planRestore(named(asked), projection(asked)), record)),
  method('link', (asked) => linking('link', asked)),
  method('unlink', (asked) => linking('unlink', asked)),
]);

function method(name: string, plan: (asked: Asked) => Writing): [string, Plan] {
  return [
    name,
    (writer, model, options, input) => {
      const parameters = new Parameters(queryOf(options));
      const writing = plan({ writer, model, parameters, input });
      parameters.finish();
      return writing;
    },
  ];
}

function linking(action: 'link' | 'unlink', asked: Asked): Writing {
  const relation = relationAt(asked.model, segmentOf(memberOf(asked.input, 'relation')));
  const related = named({ ...asked, model: modelNamed(asked.writer.schema, relation.target) }, 'relatedId');
  return as(planLink(action, named(asked), relation, related), () => 'null');
}

function as<Result>(write: Write<Result>, jsonOf: (result: Result) => string): Writing {
  return async (unit) => jsonOf(await write.run(unit));
}

function dataOf({ input }: Asked): Json {
  const data = memberOf(input, 'data');
  if (data === undefined) throw misuse('The data to write is missing.');
  return data;
}

function named({ writer, model, input }: Asked, member = 'id'): Named {
  const values: unknown[] = [];
  return { model, id: parseId(writer.schema, model, segmentOf(memberOf(input, member)), values), values };
}

function matching({ writer, model, parameters }: Asked): Matching {
  const values: unknown[] = [];
  return { model, filters: parseFilters(writer.schema, model, parameters, values), values };
}

function projection({ writer, model, parameters }: Asked): Projection {
  const values: unknown[] = [];
  return { selection: parseSelection(writer.schema, model, parameters, values), values };
}

function purges({ model, parameters }: Asked): boolean {
  return model.softDelete !== undefined && parameters.takeBoolean('purge');
}

/** As over HTTP, a record that was written but may not be read is empty. */
function record(shown: Shown): string {
  return shown?.json ?? '{}';
}

function records(shown: readonly Shown[], data: Json): string {
  return isJsonArray(data) ? `[${shown.map(record).join(',')}]` : record(shown[0]);
}
