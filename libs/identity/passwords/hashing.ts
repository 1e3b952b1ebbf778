import * as argon2 from '@node-rs/argon2';
import * as bcrypt from '@node-rs/bcrypt';
import { FairQueue } from '#fair-queue';
import { invalidFields } from '#problem';
import { quoteText } from '#sql';
import { BCRYPT_COST, HASHES_AT_ONCE, HASHES_WAITING } from '../limits.ts';
import type { Realm } from '../realm.ts';

/** Argon2id is the library's default variant. */
const COST = { memoryCost: 19_456, timeCost: 2, parallelism: 1 };
const CURRENT = `$argon2id$v=19$m=${COST.memoryCost},t=${COST.timeCost},p=${COST.parallelism}$`;

/** Costs as much to check as a real hash, and matches no password. */
const DECOY = `${CURRENT}${'A'.repeat(22)}$${'A'.repeat(43)}`;

const BCRYPT = /^\$2[aby]\$(\d\d)\$[./A-Za-z0-9]{53}$/;

/** One for the process, like the thread pool that it protects. */
const queue = new FairQueue(HASHES_AT_ONCE, HASHES_WAITING);

export function hashPassword(realm: Realm, password: string): Promise<string> {
  // One keyboard sends é as one code point, and another as two.
  return queue.run(realm.id, () => argon2.hash(password.normalize('NFKC'), COST));
}

export function hashNewPassword(realm: Realm, password: string): Promise<string> {
  const { minPasswordLength } = realm.settings;
  if (Array.from(password).length >= minPasswordLength) return hashPassword(realm, password);
  const message = `must be at least ${minPasswordLength} characters long`;
  throw invalidFields([{ field: 'password', code: 'too_short', message }]);
}

/** It does the same work when there is no hash to compare with. */
export function passwordMatches(realm: Realm, hash: string | null | undefined, password: string): Promise<boolean> {
  return queue.run(realm.id, () =>
    hash && BCRYPT.test(hash)
      ? bcrypt.verify(password, hash)
      : argon2.verify(hash ?? DECOY, password.normalize('NFKC')),
  );
}

export function isOutdated(hash: string): boolean {
  return !hash.startsWith(CURRENT);
}

export function isImportableHash(hash: string): boolean {
  const cost = Number(BCRYPT.exec(hash)?.[1]);
  return cost >= 4 && cost <= BCRYPT_COST.max;
}

/** For hashes that arrive in bulk. A hash says how much time and memory checking it takes, so not any will do. */
export function isAffordableHashSql(hash: string): string {
  const cost = `substring(${hash} FROM ${quoteText(BCRYPT.source)})::integer`;
  const rest = `substr(${hash}, ${CURRENT.length + 1}) ~ '^[A-Za-z0-9+/]{22}[$][A-Za-z0-9+/]{43}$'`;
  return `(starts_with(${hash}, ${quoteText(CURRENT)}) AND ${rest} OR ${cost} BETWEEN 4 AND ${BCRYPT_COST.max})`;
}
