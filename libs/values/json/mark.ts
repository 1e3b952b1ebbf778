import { randomBytes } from 'node:crypto';

/**
 * Starts the string that stands for an exact number while `JSON.stringify` is at work. It never leaves
 * the process, so no text can be made to hold it.
 */
export const MARK = randomBytes(9).toString('base64url');

/** Whether `stringifyJson` is running, and has met an exact number. Any other serialiser must not see the mark. */
export const marking = { isOn: false, wasUsed: false };
