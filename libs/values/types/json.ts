import { Problem } from '#problem';
import { Refusal } from '../faults.ts';
import type { Json } from '../json/json.ts';
import { parseJson } from '../json/parse.ts';
import { unstorablePlaces } from '../json/storable.ts';
import { stringifyJson } from '../json/stringify.ts';
import type { ValueType } from './value-type.ts';

const NOT_JSON = new Refusal('invalid_value', 'Expected JSON. A string needs its quotes.');

function fromJson(json: Json): string | Refusal {
  const [fault] = unstorablePlaces(json, '');
  return fault ? new Refusal('invalid_value', fault.message) : stringifyJson(json);
}

function fromText(text: string): string | Refusal {
  try {
    return fromJson(parseJson(text));
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    return error.code === 'malformed_body' ? NOT_JSON : new Refusal('invalid_value', error.message);
  }
}

/** JSON as one opaque value, which is how a filter sees it. A body's JSON is read place by place, in `reader.ts`. */
export const jsonType: ValueType = { fromJson, fromText, inputSchema: {}, outputSchema: {} };
