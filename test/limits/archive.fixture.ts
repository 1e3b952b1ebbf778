import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { Vault } from '#secrets';
import { DEPLOYMENTS_TABLE } from '#system-tables';
import { vetHistory } from '../../libs/archive/copy/vet.ts';
import { FrameWriter } from '../../libs/archive/file/frames.ts';
import { newHeader } from '../../libs/archive/file/header.ts';
import { readArchive } from '../../libs/archive/file/read-archive.ts';
import { writeArchive } from '../../libs/archive/file/write-archive.ts';
import { manifestOf } from '../../libs/archive/copy/manifest.fixture.ts';
import { scratchStore } from '../support/database.ts';
import { spaces, text } from './boundaries.fixture.ts';

export const vault = new Vault('a secret that only tests may use');

export const MANIFEST = manifestOf(0);
const manifestJson = Buffer.from(JSON.stringify(MANIFEST));
export const { header, key } = newHeader(vault, MANIFEST.tenantId);
export const sectionOf = (chunks: Buffer[]) => buffer(new FrameWriter(header, key).section(chunks));

export async function readManifest(bytes: number) {
  const section = await sectionOf([manifestJson, ...spaces(bytes - manifestJson.length)]);
  await readArchive(Readable.from([header.bytes, section]), { vault, keyFor: () => key }, async () => undefined);
}

export function writeManifest(bytes: number) {
  return writeArchive({ manifest: { ...MANIFEST, strays: [text(bytes - manifestJson.length - 2)] } }, vault);
}

/** A history of one failed deployment, whose error makes up the size. */
export async function vetHistoryOf(bytes: number) {
  const site = await scratchStore();
  const journal = `${site.namespace}.${DEPLOYMENTS_TABLE}`;
  const [{ least }] = await site.database.query({
    text: `INSERT INTO ${journal} AS entry (id, version, status, schema_hash, lineage, steps, warnings, error)
           VALUES ('a', 1, 'failed', 'hash', '{}', '[]', '[]', ' ') RETURNING octet_length(entry::text) AS least`,
  });
  await site.database.query({ text: `UPDATE ${journal} SET error = error || repeat(' ', ${bytes - least})` });
  await vetHistory(site, { version: 0, sources: [{ hash: 'hash' }] });
}
