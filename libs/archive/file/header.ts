import { createHmac, randomBytes } from 'node:crypto';
import { parse as uuidBytes } from 'uuid';
import { Problem } from '#problem';
import type { Vault } from '#secrets';
import { invalidArchive } from '../copy/manifest.ts';

/** Raise it for any change that an older Terrace would misread, or would read without some of the tenant. */
const ARCHIVE_FORMAT = 1;

const MAGIC = Buffer.from('TERRACE-BACKUP\r\n');
const AT = { format: 16, tenantId: 18, salt: 34, keyCheck: 50 };
export const HEADER_BYTES = 58;

const KEY_PREFIX = 'tbk_';
export const ARCHIVE_KEY = /^tbk_[\w-]{43}$/;

/** The only part of an archive that can be read without its key. Every frame authenticates it. */
export interface Header {
  readonly bytes: Buffer;
  readonly tenantId: string;
}

export function newHeader(vault: Vault, tenantId: string): { header: Header; key: string } {
  const bytes = Buffer.alloc(HEADER_BYTES);
  MAGIC.copy(bytes);
  bytes.writeUInt16BE(ARCHIVE_FORMAT, AT.format);
  bytes.set(uuidBytes(tenantId), AT.tenantId);
  randomBytes(AT.keyCheck - AT.salt).copy(bytes, AT.salt);
  const header = { bytes, tenantId };
  const key = keyFrom(vault.derive(purposeOf(header)));
  keyCheckOf(key).copy(bytes, AT.keyCheck);
  return { header, key };
}

export function parseHeader(bytes: Buffer): Header {
  if (!bytes.subarray(0, MAGIC.length).equals(MAGIC)) throw invalidArchive('This is not a Terrace backup.');
  if (bytes.length < HEADER_BYTES) throw invalidArchive('The archive is cut short.');
  const format = bytes.readUInt16BE(AT.format);
  if (format > ARCHIVE_FORMAT) {
    const detail = `The archive has format ${format}, and this Terrace reads up to ${ARCHIVE_FORMAT}. Upgrade Terrace.`;
    throw new Problem('unsupported_archive', detail);
  }
  const tenantId = bytes.toString('hex', AT.tenantId, AT.salt).replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  return { bytes, tenantId };
}

/** An installation can work out the key of any archive that it made, even when its registry is lost. */
export function recoverKey(vault: Vault, header: Header): string | undefined {
  return vault
    .accepted(purposeOf(header))
    .map(keyFrom)
    .find((key) => fitsKey(header, key));
}

/** Tells a wrong key from a damaged archive. */
export function fitsKey({ bytes }: Header, key: string): boolean {
  return keyCheckOf(key).equals(bytes.subarray(AT.keyCheck));
}

export function cipherKeyOf(key: string): Buffer {
  return createHmac('sha256', key).update('cipher').digest();
}

function keyCheckOf(key: string): Buffer {
  return createHmac('sha256', key)
    .update('check')
    .digest()
    .subarray(0, HEADER_BYTES - AT.keyCheck);
}

function purposeOf({ bytes }: Header): string {
  return `archive:${bytes.toString('hex', AT.tenantId, AT.keyCheck)}`;
}

function keyFrom(bytes: Buffer): string {
  return KEY_PREFIX + bytes.toString('base64url');
}
