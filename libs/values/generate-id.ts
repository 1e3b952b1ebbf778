import { randomInt, randomUUID } from 'node:crypto';
import { customAlphabet, nanoid } from 'nanoid';
import { monotonicFactory } from 'ulid';
import { v7 as uuid7 } from 'uuid';
import type { IdFormat } from '#schema';

const CUID_BLOCK = 36 ** 4;
let cuidCount = randomInt(CUID_BLOCK);

function base36(value: number, length: number): string {
  return value.toString(36).padStart(length, '0');
}

/** The layout of the first cuid, whose own package is withdrawn. Randomness stands where it put the host's name. */
function cuid1(): string {
  cuidCount = (cuidCount + 1) % CUID_BLOCK;
  const blocks = [cuidCount, randomInt(CUID_BLOCK), randomInt(CUID_BLOCK), randomInt(CUID_BLOCK)];
  return `c${base36(Date.now(), 8)}${blocks.map((block) => base36(block, 4)).join('')}`;
}

const LETTERS = 'abcdefghijklmnopqrstuvwxyz';
const letters = customAlphabet(LETTERS);
const lettersAndDigits = customAlphabet(`${LETTERS}0123456789`);

/** A cuid2 is opaque, so secure randomness makes as good a one as its package's hashing, which stalls a bulk insert. */
function cuid2(length = 24): string {
  return letters(1) + lettersAndDigits(length - 1);
}

const ulid = monotonicFactory();

const GENERATORS: Readonly<Record<IdFormat, (length?: number) => string>> = {
  uuid4: () => randomUUID(),
  uuid7: () => uuid7(),
  cuid1,
  cuid2,
  ulid: () => ulid(),
  nanoid,
};

export function generateId({ format, length }: { readonly format: IdFormat; readonly length?: number }): string {
  return GENERATORS[format](length);
}
