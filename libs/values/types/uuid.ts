import { isUuid } from '#schema';
import { Refusal } from '../faults.ts';
import { textual } from './string.ts';

const NOT_A_UUID = new Refusal('invalid_value', 'Expected a UUID, such as 123e4567-e89b-42d3-a456-426614174000.');

export const uuidType = textual((text) => (isUuid(text) ? text.toLowerCase() : NOT_A_UUID), { format: 'uuid' });
