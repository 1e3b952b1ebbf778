import { Refusal } from '../faults.ts';
import type { ValueType } from './value-type.ts';

const NOT_A_BOOLEAN = new Refusal('invalid_type', 'Expected true or false.');

export const booleanType: ValueType = {
  fromJson: (json) => (typeof json === 'boolean' ? String(json) : NOT_A_BOOLEAN),
  fromText: (text) => (text === 'true' || text === 'false' ? text : NOT_A_BOOLEAN),
  toJson: (value) => value === 'true',
  inputSchema: { type: 'boolean' },
  outputSchema: { type: 'boolean' },
};
