import { Refusal } from '../faults.ts';
import { uuidType } from './uuid.ts';
import type { ValueType } from './value-type.ts';

const NOT_AN_ID = "Expected a file's id. Upload the file to /files first, and send the id of the answer.";
const NOT_TEXT = new Refusal('invalid_type', NOT_AN_ID);
const MALFORMED = new Refusal('invalid_value', NOT_AN_ID);
const SCHEMA = { ...uuidType.inputSchema, description: 'The id of a file.' };

function read(text: string): string | Refusal {
  const id = uuidType.fromText(text);
  return id instanceof Refusal ? MALFORMED : id;
}

/** Only the id's form is checked here. Whether the caller may attach that file is for the write's statement. */
export const fileType: ValueType = {
  fromJson: (json) => (typeof json === 'string' ? read(json) : NOT_TEXT),
  fromText: read,
  inputSchema: SCHEMA,
  outputSchema: SCHEMA,
};
